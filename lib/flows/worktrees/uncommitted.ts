import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import type { JsonObject } from '../../base/json.ts';
import { count } from '../../base/text.ts';
import { pathInside, readObjectOrEmpty, unlessMissing } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { findLayout } from '../../git/layout.ts';
import { changedPaths } from '../../git/status.ts';
import { BYPASS_FILE, LOCAL_SETTINGS, PROJECT_SETTINGS } from '../../settings/settings.ts';
import type { Project } from '../project.ts';

const OWN_FILES = ['.workflow', PROJECT_SETTINGS, LOCAL_SETTINGS, BYPASS_FILE];
const MAX_LISTED = 20;

const furnishingsFile = (worktree: string): string =>
  path.join(findLayout(worktree)?.gitDir ?? worktree, 'pathways-furnished.json');

function stampOf(file: string): string {
  const stat = unlessMissing(() => fs.lstatSync(file));
  return stat ? `${stat.mtimeMs}:${stat.size}` : 'missing';
}

export const isFurnished = (worktree: string): boolean => fs.existsSync(furnishingsFile(worktree));

/** Remembers what `copy` and `setup` left, as it is now. If someone changes one of those files, it is their work. */
export async function noteFurnishings(worktree: string, hasAny: boolean): Promise<void> {
  const made = hasAny ? await changedPaths(worktree) : [];
  writeText(
    furnishingsFile(worktree),
    JSON.stringify(Object.fromEntries(made.map((file) => [file, stampOf(path.join(worktree, file))]))),
  );
}

const furnishingsOf = (worktree: string): JsonObject => readObjectOrEmpty(furnishingsFile(worktree));

/** After a setup that failed, someone may have begun to work. What `furnish` leaves untouched stays theirs. */
export async function sparingWork(worktree: string, furnish: () => Promise<void>): Promise<void> {
  if (isFurnished(worktree)) return;
  const before = new Map((await changedPaths(worktree)).map((file) => [file, stampOf(path.join(worktree, file))]));
  await furnish();
  const made = Object.entries(furnishingsOf(worktree)).filter(([file, stamp]) => before.get(file) !== stamp);
  writeText(furnishingsFile(worktree), JSON.stringify(Object.fromEntries(made)));
}

/** What would be lost with the working tree. The store, Pathways' settings and what `copy` and `setup` made do not count. */
export async function uncommittedWork(
  project: Project,
  worktree: string,
  settings = project.settings,
): Promise<string[]> {
  const { root } = project;
  const made = furnishingsOf(worktree);
  const exempt = [...OWN_FILES, ...settings.copy.flatMap((entry) => pathInside(root, entry) || [])];
  const isExempt = (file: string): boolean =>
    exempt.some((own) => `${file}/`.startsWith(`${own}/`)) || made[file] === stampOf(path.join(worktree, file));
  return (await changedPaths(worktree)).filter((file) => !isExempt(file));
}

/** `consequence` starts the message, as in "S-3 cannot land". */
export async function refuseUncommitted(
  project: Project,
  worktree: string,
  consequence: string,
  retry: string,
): Promise<void> {
  const files = await uncommittedWork(project, worktree);
  if (files.length === 0) return;
  throw new Refusal(
    `${consequence}: ${count(files.length, 'file')} in ${worktree} ${files.length === 1 ? 'is' : 'are'} not committed.`,
    {
      items: [...files.slice(0, MAX_LISTED), ...(files.length > MAX_LISTED ? ['…'] : [])],
      next: `Commit what belongs to the work and remove the rest, then run: ${retry}`,
    },
  );
}
