import { askGit } from '../../git/git.ts';
import { forkPoint } from '../../git/history.ts';
import { hasReached, treeOf } from '../../git/merging.ts';
import { branchNote, commitOf, isAncestor } from '../../git/refs.ts';
import type { PullSummary } from '../../github/pulls.ts';
import type { Hosting } from '../hosting.ts';

/** Whether a merged pull request held `tip`, or the base has it since. */
export async function wasMergedWith(cwd: string, { base }: Hosting, pull: PullSummary, tip: string): Promise<boolean> {
  // Someone may have added to the pull request on GitHub, and its branch there may be gone.
  if (!(await commitOf(cwd, pull.headOid)))
    await askGit(cwd, ['fetch', '--quiet', '--no-tags', '--', base.remote, `refs/pull/${pull.number}/head`]);
  return (await isAncestor(cwd, tip, pull.headOid)) || isAncestor(cwd, tip, `refs/remotes/${base.remote}/${pull.base}`);
}

/** A branch that has only just begun has nothing that its base lacks either, so it must also have had work of its own. */
export async function isMergedLocally(cwd: string, branch: string, tip: string, baseTip: string): Promise<boolean> {
  const fork = await forkPoint(cwd, baseTip, tip);
  if (fork !== tip) return (await treeOf(cwd, fork)) !== (await treeOf(cwd, tip)) && hasReached(cwd, tip, baseTip);
  if ((await branchNote(cwd, branch, 'merged')) === tip) return true;
  const moves = (await askGit(cwd, ['reflog', 'show', '--format=%gs', `refs/heads/${branch}`, '--'])) ?? '';
  // Newest first. A reset may have thrown away the commits before it.
  return /^(commit|reset|branch)/m.exec(moves)?.[1] === 'commit';
}
