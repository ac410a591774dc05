// What a project knows of itself. It lives in the main checkout, whichever worktree asks.
import path from 'node:path';
import { UsageError } from '../../base/errors.ts';
import { prettyJson } from '../../base/json.ts';
import { keepingForm, normalise, oneLine } from '../../base/text.ts';
import { withLock } from '../../files/lock.ts';
import { kindOf, namesIn, readTextIfPresent } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { exclude, listFiles } from '../../git/files.ts';
import {
  GUIDELINES_FILE,
  type Guideline,
  type Learned,
  sameGuideline,
  withGuideline,
} from '../../planning/context/guidelines.ts';
import { describeStack, detectStack, STACK_FILE } from '../../planning/context/stack.ts';
import { refusePast } from '../../planning/limits.ts';
import type { ReadProjectFile } from '../../planning/proposals/stack.ts';
import type { Project } from '../project.ts';
import { objectIn, readGuidelines, readOrWarn } from './guidance.ts';

const SPECS_FOLDER = '.workflow/specs';
const MAX_GUIDELINE_LENGTH = 1000;

export interface Knowledge {
  stack: string[];
  guidelines: Guideline[];
  specs: { path: string; text: string }[];
}

export function readKnowledge(project: Project): Knowledge {
  const { root } = project;
  const specs = namesIn(path.join(root, SPECS_FOLDER)).filter((name) => /\.md$/i.test(name));
  return {
    stack: readOrWarn(project, STACK_FILE, (text, name) => describeStack(objectIn(text, name))),
    guidelines: readGuidelines(project),
    specs: specs.flatMap((spec) =>
      readOrWarn(project, `${SPECS_FOLDER}/${spec}`, (text, name) => [
        { path: path.join(root, name), text: normalise(text).trim() },
      ]),
    ),
  };
}

/** People and other tools add to this file, so one that exists is never touched. Ours is derived, and stays out of git. */
export async function recordStack({ root, layout }: Project, read: ReadProjectFile): Promise<void> {
  const file = path.join(root, STACK_FILE);
  if (kindOf(file)) return;
  await exclude(layout, STACK_FILE);
  writeText(file, prettyJson(detectStack(path.basename(root), await listFiles(root), read, new Date().toISOString())));
}

export async function learn(
  project: Project,
  typed: Learned,
  dryRun: boolean,
): Promise<Guideline & { added: boolean; file: string }> {
  const category =
    typed.category
      ?.trim()
      .toLowerCase()
      .replace(/[\s-]+/g, '_') || undefined;
  const guideline = { kind: typed.kind, category, text: oneLine(typed.text) };
  if (!guideline.text) throw new UsageError('Say what was learned.');
  refusePast(MAX_GUIDELINE_LENGTH, guideline.text.length, 'characters', `The ${guideline.kind}`);
  const file = path.join(project.layout.root, GUIDELINES_FILE);
  const add = () => {
    const before = readTextIfPresent(file) ?? '';
    const known = objectIn(before, GUIDELINES_FILE);
    const same = sameGuideline(known, guideline);
    if (same) return { ...same, added: false, file };
    const after = prettyJson(withGuideline(known, guideline, new Date().toISOString().slice(0, 10)));
    if (!dryRun)
      writeText(
        file,
        keepingForm(before, () => after),
      );
    return { ...guideline, added: true, file };
  };
  return dryRun ? add() : withLock(`${file}.lock`, add);
}
