import { homedir } from 'node:os';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { type Work, worktreePath } from '../../documents/names/templates.ts';
import { withLock } from '../../files/lock.ts';
import { pathInside, realPath } from '../../files/read.ts';
import { exclude } from '../../git/files.ts';
import { privatePath } from '../../git/layout.ts';
import { addWorktree, listWorktrees, removeWorktree, worktreeOf } from '../../git/worktrees.ts';
import type { Project } from '../project.ts';
import { HOST_FOLDER } from './host.ts';
import { reclaimPointers } from './pointers.ts';

/** Git's own locks fail rather than wait, so Pathways' changes to branches and worktrees take turns. */
export const withGitLock = <T>({ layout }: Project, work: () => Promise<T>): Promise<T> =>
  withLock(privatePath(layout, 'git.lock'), work);

/** The folder inside the project that a template puts all worktrees in, if there is one. */
export const sharedFolderOf = (root: string, template: string): string | undefined =>
  pathInside(root, /^[^{~]*\//.exec(template)?.[0] ?? '') || undefined;

export async function excludeWorktrees({ root, layout, settings }: Project, worktree?: string): Promise<void> {
  const inside = sharedFolderOf(root, settings.naming.worktree) ?? (worktree && pathInside(root, worktree));
  if (inside) await exclude(layout, `${inside}/`);
}

/** The worktree that has `branch` checked out, made at `folder` if there is none. Call it under the git lock. */
export async function ensureWorktree(project: Project, branch: string, folder: string): Promise<string> {
  const existing = await worktreeOf(project.root, branch);
  if (existing) return existing;
  await excludeWorktrees(project, folder);
  await addWorktree(project.root, folder, branch).catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    const next = `${error.advice.next} \`start\` and \`queue next\` need no worktree if you add --here.`;
    throw new Refusal(error.message, { ...error.advice, next });
  });
  return folder;
}

/** Removes a worktree whatever it holds, and leaves nothing of the user's pointing at it. Call it under the git lock. */
export async function discardWorktree(project: Project, worktree: string): Promise<void> {
  await reclaimPointers(project, worktree);
  await removeWorktree(project.root, worktree);
}

export function worktreeFolder({ root, layout, settings }: Project, work: Work, branch: string): string {
  const named = worktreePath(settings.naming, work, branch).replace(/^~(?=\/)/, homedir());
  const besideHosts = pathInside(path.join(root, HOST_FOLDER), path.resolve(root, named));
  // There, a conversation has to ask before it enters a nested one.
  return realPath(
    besideHosts ? path.join(root, HOST_FOLDER, besideHosts.replaceAll('/', '-')) : path.resolve(layout.home, named),
  );
}

/** `wanted`, or a numbered one if another branch has it: two names can come to one folder, and the host picks names too. */
export async function freeFolder({ root }: Project, wanted: string, branch: string): Promise<string> {
  const worktrees = await listWorktrees(root);
  const isTaken = (folder: string): boolean => {
    const holder = worktrees.find((worktree) => worktree.path === folder);
    return holder?.branch !== undefined && holder.branch !== branch && !holder.isMissing;
  };
  let folder = wanted;
  for (let number = 2; isTaken(folder); number++) folder = `${wanted}-${number}`;
  return folder;
}
