import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { kindOf } from '../files/read.ts';
import { git } from './git.ts';
import { findLayout } from './layout.ts';

export interface Worktree {
  path: string;
  branch?: string;
  /** Registered, but its folder is gone. */
  isMissing: boolean;
  /** `git worktree add` was killed before it finished. */
  isHalfMade: boolean;
}

export async function listWorktrees(cwd: string): Promise<Worktree[]> {
  const listing = await git(cwd, ['worktree', 'list', '--porcelain'], { env: { LC_ALL: 'C' } });
  return listing.split('\n\n').flatMap((block) => {
    const folder = /^worktree (.+)$/m.exec(block)?.[1];
    if (!folder) return [];
    const branch = /^branch refs\/heads\/(.+)$/m.exec(block)?.[1];
    return {
      path: path.resolve(folder),
      branch,
      isMissing: !kindOf(folder),
      isHalfMade: /^locked initializing$/m.test(block),
    };
  });
}

export async function worktreeOf(cwd: string, branch: string): Promise<string | undefined> {
  const worktrees = await listWorktrees(cwd);
  return worktrees.find((worktree) => worktree.branch === branch && !worktree.isMissing && !worktree.isHalfMade)?.path;
}

/** A file in a worktree's own part of git's folder. Only a worktree that has it is ours to remove. */
export const MADE_MARK = 'pathways-made';

export async function addWorktree(cwd: string, folder: string, branch: string): Promise<void> {
  for (const worktree of await listWorktrees(cwd)) {
    const isInTheWay = worktree.path === folder || worktree.branch === branch;
    if (isInTheWay && (worktree.isMissing || worktree.isHalfMade)) await removeWorktree(cwd, worktree.path);
  }
  // In the C locale, so that the note which git leaves on a half-made worktree is one that we know.
  await git(cwd, ['worktree', 'add', '--quiet', folder, branch], { env: { LC_ALL: 'C' } });
  writeFileSync(path.join(findLayout(folder)?.gitDir ?? folder, MADE_MARK), '');
}

/** Removes it whatever it holds: callers first make sure that nothing in it is needed. */
export async function removeWorktree(cwd: string, folder: string): Promise<void> {
  await git(cwd, ['worktree', 'remove', '--force', '--force', folder]);
}

export async function addSubmodules(worktree: string): Promise<void> {
  if (!kindOf(path.join(worktree, '.gitmodules'))) return;
  await git(worktree, ['submodule', 'update', '--init', '--recursive', '--quiet']);
}
