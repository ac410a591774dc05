import { Refusal } from '../../base/errors.ts';
import { advanceBranch, mergeCommit, treeOf } from '../../git/merging.ts';
import { tipOf } from '../../git/refs.ts';
import { failureIn } from '../../planning/receipt.ts';
import { failureLines } from '../checks.ts';
import type { Project } from '../project.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { checkCommit } from './clean-room.ts';

interface LocalMerge {
  branch: string;
  head: string;
  base: string;
  message: string;
  commands: readonly string[];
  /** The commands have passed on the tree of `head` already. */
  isHeadChecked: boolean;
  log: string;
  /** What to do about a conflict or a failed check. */
  remedy: string;
  /** Runs just before the base moves. */
  beforeMoving?(): Promise<void>;
  dryRun?: boolean;
}

/** Moves a local branch to its merge with `head`, once the commands have passed on that very tree. Returns its new tip. */
export async function mergeIntoBase(project: Project, merge: LocalMerge): Promise<string> {
  const { root } = project;
  const { branch, head, base, log, remedy: next } = merge;
  const tip = await tipOf(root, base);
  if (!tip)
    throw new Refusal(`There is no local branch ${base} to merge into.`, {
      next: `Make it with: git branch ${base} origin/${base}`,
    });
  const merged = await mergeCommit(root, tip, head, merge.message);
  if ('conflicts' in merged)
    throw new Refusal(`${branch} conflicts with ${base}, so nothing was merged.`, { items: merged.conflicts, next });
  if (merge.dryRun) return tip;

  const isChecked = merge.isHeadChecked && merged.tree === (await treeOf(root, head));
  const failure = isChecked ? undefined : failureIn(await checkCommit(project, merged.commit, merge.commands, log));
  if (failure)
    throw new Refusal(`A check failed on the merge of ${branch} and ${base}, so nothing was merged.`, {
      items: failureLines(failure, log),
      next,
    });
  const hasMoved = await withGitLock(project, async () => {
    await merge.beforeMoving?.();
    return advanceBranch(root, base, tip, merged.commit);
  });
  return hasMoved ? merged.commit : mergeIntoBase(project, merge);
}
