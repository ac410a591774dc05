// What Pathways remembers of a worktree, in the worktree's own part of git's folder.
import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import type { JsonObject } from '../../base/json.ts';
import { readObjectOrEmpty } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { findLayout } from '../../git/layout.ts';
import { changedPaths } from '../../git/status.ts';
import { MADE_MARK } from '../../git/worktrees.ts';
import { stampOf, untrackedIn } from './own-files.ts';

const RECORD = 'pathways-furnishings.json';
/** From before worktrees were marked, when it was the only sign of one that Pathways made. It lists no ignored file. */
const FIRST_RECORD = 'pathways-furnished.json';

const inGitDir = (worktree: string, name: string): string => path.join(findLayout(worktree)?.gitDir ?? worktree, name);
const has = (worktree: string, names: readonly string[]): boolean =>
  names.some((name) => fs.existsSync(inGitDir(worktree, name)));

export const isFurnished = (worktree: string): boolean => has(worktree, [RECORD, FIRST_RECORD]);
export const isMadeByUs = (worktree: string): boolean => has(worktree, [MADE_MARK, FIRST_RECORD]);

async function stampsIn(worktree: string): Promise<Map<string, string>> {
  const files = unique((await Promise.all([changedPaths(worktree), untrackedIn(worktree)])).flat());
  return new Map(files.map((file) => [file, stampOf(path.join(worktree, file))]));
}

/** Remembers what `copy` and `setup` left, as it is now. If someone changes one of those files, it is their work. */
export async function noteFurnishings(worktree: string, hasAny: boolean): Promise<void> {
  writeText(inGitDir(worktree, RECORD), JSON.stringify(Object.fromEntries(hasAny ? await stampsIn(worktree) : [])));
}

const furnishingsOf = (worktree: string): JsonObject => ({
  ...readObjectOrEmpty(inGitDir(worktree, FIRST_RECORD)),
  ...readObjectOrEmpty(inGitDir(worktree, RECORD)),
});

/** Tells whether a file is still as `copy` or `setup` left it. */
export function asFurnished(worktree: string): (file: string) => boolean {
  const made = furnishingsOf(worktree);
  return (file) => made[file] === stampOf(path.join(worktree, file));
}

/** After a setup that failed, someone may have begun to work. What `furnish` leaves untouched stays theirs. */
export async function sparingWork(worktree: string, furnish: () => Promise<void>): Promise<void> {
  if (isFurnished(worktree)) return;
  const before = await stampsIn(worktree);
  await furnish();
  const made = Object.entries(furnishingsOf(worktree)).filter(([file, stamp]) => before.get(file) !== stamp);
  writeText(inGitDir(worktree, RECORD), JSON.stringify(Object.fromEntries(made)));
}
