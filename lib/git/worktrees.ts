import fs from 'node:fs';
import path from 'node:path';
import { isQueueBranch } from '../documents/names/branch-rule.ts';
import { kindOf, realPath } from '../files/read.ts';
import { writeText } from '../files/write.ts';
import { git } from './git.ts';
import { findLayout, isSparse, type Layout, mainCheckoutNote, unlockedGitDir } from './layout.ts';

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
  // Git names its own folder in place of a main checkout that lies apart from it.
  const layout = findLayout(cwd);
  return listing.split('\n\n').flatMap((block) => {
    const folder = /^worktree (.+)$/m.exec(block)?.[1];
    if (!folder || /^bare$/m.test(block)) return [];
    const branch = /^branch refs\/heads\/(.+)$/m.exec(block)?.[1];
    return {
      path: path.resolve(folder) === layout?.commonDir ? layout.root : path.resolve(folder),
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
  // Nobody is there to widen an executor's checkout, and git would leave out of a rescue what lies outside it.
  await checkOutWorktree(cwd, folder, [branch], { isWhole: isQueueBranch(branch) });
  fs.writeFileSync(path.join(findLayout(folder)?.gitDir ?? folder, MADE_MARK), '');
}

/** A worktree at a commit, with every file of it. */
export const addDetachedWorktree = (cwd: string, folder: string, commit: string): Promise<void> =>
  checkOutWorktree(cwd, folder, ['--detach', commit], { isWhole: true });

async function checkOutWorktree(
  cwd: string,
  folder: string,
  target: string[],
  { isWhole }: { isWhole: boolean },
): Promise<void> {
  const layout = findLayout(cwd);
  if (layout) noteMainCheckout(layout);
  const unlocked = layout && unlockedGitDir(layout);
  const widens = isWhole && isSparse(cwd);
  // In the C locale, so that the note which git leaves on a half-made worktree is one that we know.
  const add = (...flags: string[]): Promise<string> =>
    git(cwd, ['worktree', 'add', '--quiet', ...flags, folder, ...target], { env: { LC_ALL: 'C' } });
  if (!unlocked && !widens) {
    await add();
    return;
  }

  await add('--no-checkout', '--lock', '--reason=initializing');
  const gitDir = findLayout(folder)?.gitDir;
  if (unlocked && gitDir) {
    // A link, so that `git-crypt lock` leaves no key behind.
    const keys = path.relative(realPath(gitDir), realPath(path.join(unlocked, 'git-crypt')));
    fs.symlinkSync(keys, path.join(gitDir, 'git-crypt'), 'junction');
  }
  await git(folder, ['checkout', '--quiet', '--force', '--no-recurse-submodules']);
  if (widens) await git(folder, ['sparse-checkout', 'disable']);
  await git(cwd, ['worktree', 'unlock', folder]);
}

/** Where git's folder lies apart from the main checkout, a worktree has no other way to find the settings and the store. */
export function noteMainCheckout({ root, home, hasMainCheckout, commonDir }: Layout): void {
  if (hasMainCheckout && root === home && commonDir !== path.join(root, '.git'))
    writeText(mainCheckoutNote(commonDir), `${root}\n`);
}

/** Removes it whatever it holds: callers first make sure that nothing in it is needed. */
export async function removeWorktree(cwd: string, folder: string): Promise<void> {
  await git(cwd, ['worktree', 'remove', '--force', '--force', folder]);
}

export async function addSubmodules(worktree: string): Promise<void> {
  if (!kindOf(path.join(worktree, '.gitmodules'))) return;
  await git(worktree, ['submodule', 'update', '--init', '--recursive', '--quiet']);
}
