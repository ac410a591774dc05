// Removing a worktree that someone has worked in.

import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { codeOf } from '../../base/errors.ts';
import { count, listWords } from '../../base/text.ts';
import { kindOf, namesIn, unlessMissing } from '../../files/read.ts';
import { rename } from '../../files/rename.ts';
import { privatePath } from '../../git/layout.ts';
import { changedPaths } from '../../git/status.ts';
import type { Project } from '../project.ts';
import { asFurnished } from './furnishings.ts';
import { untrackedIn } from './own-files.ts';
import { discardWorktree } from './worktree.ts';

/** Files that existed only in a worktree which is gone. */
export interface Kept {
  folder: string;
  /** The first few. */
  files: string[];
  total: number;
}

/** Names the folder of the repository's rooms. */
export const ROOMS_POINTER = 'rooms';

const MOST_NAMED = 5;
const MOST_BYTES_COMPARED = 32 * 1024 * 1024;

/** The main checkout, and the rooms, which hold what the checks last made. */
function otherCheckouts({ root, layout }: Project): string[] {
  const rooms = unlessMissing(() => fs.readFileSync(privatePath(layout, ROOMS_POINTER), 'utf8'));
  const inRooms = rooms ? namesIn(rooms).filter((name) => /^\d+$/.test(name)) : [];
  return [root, ...inRooms.map((name) => path.join(rooms as string, name, 'checkout', path.basename(root)))];
}

function isSame(file: string, other: string): boolean {
  const [a, b] = [file, other].map((each) => unlessMissing(() => fs.lstatSync(each)));
  if (!a?.isFile() || !b?.isFile() || a.size !== b.size || a.size > MOST_BYTES_COMPARED) return false;
  return unlessMissing(() => fs.readFileSync(file).equals(fs.readFileSync(other))) === true;
}

function move(from: string, to: string): void {
  fs.mkdirSync(path.dirname(to), { recursive: true });
  try {
    rename(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true });
  }
}

async function keepOwnFiles(project: Project, worktree: string, isRescued: boolean): Promise<Kept | undefined> {
  const [changed, untracked] = await Promise.all([changedPaths(worktree), untrackedIn(worktree)]);
  const [isFurnishing, others] = [asFurnished(worktree), otherCheckouts(project)];
  const inRescue = new Set(isRescued ? changed : []);
  const files = unique([
    ...changed.filter((file) => kindOf(path.join(worktree, file)) === 'file'),
    ...untracked,
  ]).filter((file) => {
    const stat = fs.lstatSync(path.join(worktree, file), { throwIfNoEntry: false });
    const holdsData = stat && (stat.isFile() || stat.isDirectory() || stat.isSymbolicLink());
    return (
      holdsData &&
      !inRescue.has(file) &&
      !isFurnishing(file) &&
      !others.some((other) => isSame(path.join(worktree, file), path.join(other, file)))
    );
  });
  if (files.length === 0) return undefined;
  const time = new Date().toISOString().replace(/\D/g, '');
  const folder = privatePath(project.layout, 'kept', `${path.basename(worktree)}-${time}`);
  for (const file of files) move(path.join(worktree, file), path.join(folder, file));
  return { folder, files: files.slice(0, MOST_NAMED), total: files.length };
}

/** First moves out whatever exists only there. `isRescued` means that a commit has all that git does not ignore. Call it under the git lock. */
export async function retireWorktree(
  project: Project,
  worktree: string,
  { isRescued = false } = {},
): Promise<Kept | undefined> {
  const kept = kindOf(path.join(worktree, '.git')) ? await keepOwnFiles(project, worktree, isRescued) : undefined;
  await discardWorktree(project, worktree);
  return kept;
}

export function describeKept({ folder, files, total }: Kept): string {
  const named = total > files.length ? [...files, `${total - files.length} more`] : files;
  return `${count(total, 'file')} that existed only in the worktree (${listWords(named)}) ${total === 1 ? 'is' : 'are'} kept in ${folder}`;
}
