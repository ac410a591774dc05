import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { kindOf, namesIn, pathInside, readText, readTextIfPresent, realPath } from '../../files/read.ts';
import { TASK_FOLDER } from '../../planning/export.ts';
import type { Source } from '../../planning/import/plan.ts';
import { WORKFLOW_FILE } from '../../planning/import/workflow.ts';
import { type Project, shownPath } from '../project.ts';

export interface Located extends Source {
  /** The same for one file from any worktree, however it was named. Typed text has none. */
  origin?: string;
}

/** What a folder is read by, in order of preference. */
const ENTRY_FILES = [
  WORKFLOW_FILE,
  'synthesis.json',
  'execution-plan.json',
  'plan.json',
  'plan.yaml',
  'plan.yml',
  'plan.md',
];

export function sourceAt(project: Project, typed: string): Located {
  const named = realPath(path.resolve(project.cwd, typed));
  const file = kindOf(named) === 'folder' ? entryOf(named, typed) : named;
  const folder = path.dirname(file);
  const name = shownPath(project, file);
  const isBareTaskFolder = file !== named && !kindOf(file);
  return {
    name,
    origin: pathInside(project.checkout, file) ?? pathInside(project.root, file) ?? file,
    text: isBareTaskFolder ? '{}' : readText(file, name),
    folder: {
      name: path.basename(folder),
      read: (beside) => readTextIfPresent(path.join(folder, beside), beside),
      list: (subfolder) => namesIn(path.join(folder, subfolder)),
    },
  };
}

function entryOf(folder: string, typed: string): string {
  const names = namesIn(folder);
  const entry = ENTRY_FILES.find((name) => names.includes(name)) ?? (names.includes(TASK_FOLDER) && WORKFLOW_FILE);
  if (entry) return path.join(folder, entry);
  throw new Refusal(`The folder ${typed} holds none of the files that a plan is known by.`, {
    items: [...ENTRY_FILES, `${TASK_FOLDER}/`],
    next: "Name the plan's file.",
  });
}
