import { Refusal } from '../base/errors.ts';
import { literal } from './files.ts';
import { git, gitFailure, tryGit } from './git.ts';
import { changedFiles } from './history.ts';
import { isAncestor, tipOf } from './refs.ts';
import { worktreeOf } from './worktrees.ts';

export const treeOf = (cwd: string, commit: string): Promise<string> => git(cwd, ['rev-parse', `${commit}^{tree}`]);

/** Merges two commits without touching any working tree. */
export async function mergeTrees(
  cwd: string,
  ours: string,
  theirs: string,
): Promise<{ tree: string; conflicts: string[] }> {
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', ours, theirs];
  const outcome = await tryGit(cwd, args);
  if (/usage: git merge-tree/.test(outcome.stderr))
    throw new Refusal('Merging needs git 2.38 or later.', { next: 'Update git, then run the command again.' });
  const [tree = '', ...conflicts] = outcome.stdout.split('\0').filter(Boolean);
  if (outcome.code > 1 || !tree) throw gitFailure(args, outcome);
  return { tree, conflicts: outcome.code === 1 && conflicts.length === 0 ? ['(a clash of folders)'] : conflicts };
}

/**
 * Moves a branch forward, only if it is still at `from`; returns false if it is not. Where the branch is checked out its files
 * follow, and git refuses rather than touch uncommitted work.
 */
export async function advanceBranch(cwd: string, branch: string, from: string, to: string): Promise<boolean> {
  const checkout = await worktreeOf(cwd, branch);
  if (checkout && (await tipOf(cwd, branch)) !== from) return false;
  const args = checkout
    ? ['merge', '--quiet', '--ff-only', '--no-autostash', '--no-overwrite-ignore', to]
    : ['update-ref', `refs/heads/${branch}`, to, from];
  const outcome = await tryGit(checkout ?? cwd, args, { env: { LC_ALL: 'C' } });
  if (outcome.code === 0) return true;
  // Ctrl-C reaches git too, and may end it just after it has moved the branch.
  const tip = await tipOf(cwd, branch);
  if (tip !== from) return tip === to;
  if (!/would be overwritten/.test(outcome.stderr)) throw gitFailure(args, outcome);
  throw new Refusal(
    `${branch} cannot move, because uncommitted work in ${checkout} is in the way. Nothing there was touched.`,
    {
      items: outcome.stderr.match(/(?<=^\t).+/gm) ?? [],
      next: 'Commit or stash it, then run the command again.',
    },
  );
}

const MAX_SQUASH_CANDIDATES = 50;

/** Whether the work of `commit` is in `base`, by a merge or by a squash, even one whose lines were edited since. */
export async function hasReached(cwd: string, commit: string, base: string): Promise<boolean> {
  if (await isAncestor(cwd, commit, base)) return true;
  const fork = (await tryGit(cwd, ['merge-base', commit, base])).stdout.trim();
  if (!fork) return false;
  const files = (await changedFiles(cwd, fork, commit)).slice(0, 200).map(literal);
  const touching = await git(cwd, ['rev-list', '--reverse', '--first-parent', `${fork}..${base}`, '--', ...files]);
  for (const candidate of [base, ...touching.split('\n').filter(Boolean).slice(0, MAX_SQUASH_CANDIDATES)]) {
    const { tree, conflicts } = await mergeTrees(cwd, candidate, commit);
    if (conflicts.length === 0 && tree === (await treeOf(cwd, candidate))) return true;
  }
  return false;
}
