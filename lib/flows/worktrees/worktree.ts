import { homedir } from 'node:os';
import path from 'node:path';
import { type Work, worktreePath } from '../../documents/names/templates.ts';
import { withLock } from '../../files/lock.ts';
import { pathInside, realPath } from '../../files/read.ts';
import { exclude } from '../../git/files.ts';
import { privatePath } from '../../git/layout.ts';
import { addWorktree, removeWorktree, worktreeOf } from '../../git/worktrees.ts';
import type { Project } from '../project.ts';
import { reclaimPointers } from './pointers.ts';

/** Git's own locks fail rather than wait, so Pathways' changes to branches and worktrees take turns. */
export const withGitLock = <T>({ layout }: Project, work: () => Promise<T>): Promise<T> =>
  withLock(privatePath(layout, 'git.lock'), work);

export async function excludeWorktrees({ root, layout, settings }: Project, worktree?: string): Promise<void> {
  const sharedFolder = /^[^{~]*\//.exec(settings.naming.worktree)?.[0];
  const inside = (sharedFolder && pathInside(root, sharedFolder)) || (worktree && pathInside(root, worktree));
  if (inside) await exclude(layout, `${inside}/`);
}

/** The worktree that has `branch` checked out, made at `folder` if there is none. Call it under the git lock. */
export async function ensureWorktree(project: Project, branch: string, folder: string): Promise<string> {
  const existing = await worktreeOf(project.root, branch);
  if (existing) return existing;
  await excludeWorktrees(project, folder);
  await addWorktree(project.root, folder, branch);
  return folder;
}

/** Removes a worktree whatever it holds, and leaves nothing of the user's pointing at it. Call it under the git lock. */
export async function discardWorktree(project: Project, worktree: string): Promise<void> {
  await reclaimPointers(project, worktree);
  await removeWorktree(project.root, worktree);
}

export function worktreeFolder({ root, settings }: Project, work: Work, branch: string): string {
  return realPath(path.resolve(root, worktreePath(settings.naming, work, branch).replace(/^~(?=\/)/, homedir())));
}
