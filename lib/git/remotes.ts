import { Refusal } from '../base/errors.ts';
import { git, gitFailure, tryGit } from './git.ts';
import { commitOf, isAncestor, tipOf } from './refs.ts';

/** The remote's tip of a branch, asked of the remote itself. */
export async function remoteTip(cwd: string, remote: string, branch: string): Promise<string | undefined> {
  const listing = await git(cwd, ['ls-remote', '--', remote, `refs/heads/${branch}`]);
  return listing
    .split('\n')
    .find((line) => line.endsWith(`\trefs/heads/${branch}`))
    ?.split('\t')[0];
}

export async function fetchRemote(cwd: string, remote: string): Promise<void> {
  await git(cwd, ['fetch', '--quiet', '--no-tags', '--', remote]);
}

/** Never forces. A remote that has all of the branch's commits already is left as it is. */
export async function pushBranch(cwd: string, remote: string, branch: string): Promise<void> {
  const args = ['push', '--quiet', '--set-upstream', '--', remote, `refs/heads/${branch}:refs/heads/${branch}`];
  const outcome = await tryGit(cwd, args, { env: { LC_ALL: 'C' } });
  if (outcome.code === 0) return;
  if (!/\[rejected\]/.test(outcome.stderr)) throw gitFailure(args, outcome);
  await fetchRemote(cwd, remote);
  const [ours, theirs] = [await tipOf(cwd, branch), await commitOf(cwd, `refs/remotes/${remote}/${branch}`)];
  if (ours && theirs && (await isAncestor(cwd, ours, theirs))) return;
  throw new Refusal(`${remote} has commits on ${branch} that this clone lacks, so nothing was pushed.`, {
    next: `Merge them with \`git pull --no-rebase ${remote} ${branch}\` in ${cwd}, then run the command again.`,
  });
}
