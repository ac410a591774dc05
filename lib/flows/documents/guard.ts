import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { normalise } from '../../base/text.ts';
import { faultsBroughtIn, type Version } from '../../documents/change.ts';
import type { Finding } from '../../documents/findings.ts';
import { type DocumentKind, inspect, toFindings } from '../../documents/lint.ts';
import { withLock } from '../../files/lock.ts';
import { kindOf, readTextIfPresent, refuseOversize } from '../../files/read.ts';
import { remove, writeText } from '../../files/write.ts';
import { parseDiagram } from '../../mermaid/parser.ts';
import { BYPASS_FILE } from '../../settings/settings.ts';
import { type Project, shownPath } from '../project.ts';
import { placeOf } from './files.ts';

const NOTHING: Version = { text: '', faults: [], diagrams: [] };

/** A file in an old code page is read as UTF-8 all the same: its structure is ASCII, and it may not even be ours. */
export function textBeforeChange(file: string): string | undefined {
  try {
    return readTextIfPresent(file);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    refuseOversize(fs.statSync(file).size, file);
    return fs.readFileSync(file, 'utf8');
  }
}

/** The findings that changing a document from `before` to `after` would bring in. */
export async function judgeChange(
  project: Project,
  file: string,
  kind: DocumentKind,
  before: string | undefined,
  after: string,
): Promise<Finding[]> {
  const place = placeOf(project, file);
  const versionOf = async (raw: string): Promise<Version & { isOurs: boolean }> => {
    const text = normalise(raw);
    return { text, ...(await inspect(kind, text, place)) };
  };
  const old = before?.trim() ? await versionOf(before) : undefined;
  const now = await versionOf(after);
  // An edit that takes away what made a document ours is the worst kind, so being ours before is enough.
  if (!old?.isOurs && !now.isOurs) return [];
  return toFindings(
    await faultsBroughtIn(old?.isOurs ? old : NOTHING, now, parseDiagram),
    now.text,
    shownPath(project, file),
  );
}

type Bypass = { isSpent: true; left: number } | { isSpent: false; problem?: string };

export async function spendBypass({ root }: Project): Promise<Bypass> {
  const file = path.join(root, BYPASS_FILE);
  if (!kindOf(file)) return { isSpent: false };
  return withLock(`${file}.lock`, (): Bypass => {
    const content = normalise(readTextIfPresent(file) ?? '0').trim();
    if (!/^\d*$/.test(content))
      return { isSpent: false, problem: `${BYPASS_FILE} is ignored, because it should be empty or hold a number.` };
    const left = Number(content || 1) - 1;
    if (left > 0) writeText(file, `${left}\n`);
    else remove(file);
    return left >= 0 ? { isSpent: true, left } : { isSpent: false };
  });
}
