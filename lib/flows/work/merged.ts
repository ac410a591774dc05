import { askGit } from '../../git/git.ts';
import { forkPoint } from '../../git/history.ts';
import { hasReached, treeOf } from '../../git/merging.ts';
import { branchNote } from '../../git/refs.ts';

/** A branch that has only just begun has nothing that its base lacks either, so it must also have had work of its own. */
export async function isMergedLocally(cwd: string, branch: string, tip: string, baseTip: string): Promise<boolean> {
  const fork = await forkPoint(cwd, baseTip, tip);
  if (fork !== tip) return (await treeOf(cwd, fork)) !== (await treeOf(cwd, tip)) && hasReached(cwd, tip, baseTip);
  if ((await branchNote(cwd, branch, 'merged')) === tip) return true;
  const moves = (await askGit(cwd, ['reflog', 'show', '--format=%gs', `refs/heads/${branch}`, '--'])) ?? '';
  // Newest first. A reset may have thrown away the commits before it.
  return /^(commit|reset|branch)/m.exec(moves)?.[1] === 'commit';
}
