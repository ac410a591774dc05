import { Refusal } from '../../base/errors.ts';
import { shortHash } from '../../base/text.ts';
import { hasReached } from '../../git/merging.ts';
import { commitOf } from '../../git/refs.ts';
import type { Integration } from '../../planning/queue/claims.ts';
import type { Project } from '../project.ts';

/** Going on from a branch that was reset would drop items that count as completed. The user's own branch is theirs to rewrite. */
export async function refuseRewound(
  { root }: Project,
  { branch, tip, here }: Integration,
  actualTip: string,
): Promise<void> {
  if (here || !tip || tip === actualTip || !(await commitOf(root, tip)) || (await hasReached(root, tip, actualTip)))
    return;
  throw new Refusal(`${branch} no longer holds the work that landed on it, up to ${shortHash(tip)}.`, {
    next: `Check it out in a worktree and run \`git merge ${tip}\` there, with \`-s ours\` if you meant to drop that work. Then run the command again.`,
  });
}
