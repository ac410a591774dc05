import { Refusal } from '../../base/errors.ts';
import { count, shellWord } from '../../base/text.ts';
import { mergeMessage } from '../../git/commits.ts';
import { advanceBranch } from '../../git/merging.ts';
import { tipOf } from '../../git/refs.ts';
import { bringOnto } from '../../git/replay.ts';
import { differences, SUBMODULE_MODE } from '../../git/trees.ts';
import { worktreeOf } from '../../git/worktrees.ts';
import type { Project } from '../project.ts';
import { withGitLock } from '../worktrees/worktree.ts';

interface LocalMerge {
  branch: string;
  head: string;
  base: string;
  /** Refuses a merged commit that does not pass. */
  check(tip: string, merged: { commit: string; tree: string }): Promise<void>;
  /** What to do about a conflict. */
  remedy: string;
  /** Runs just before the base moves. */
  beforeMoving?(): Promise<void>;
  dryRun?: boolean;
}

/** Moves a local branch to its merge with `head`, once the commands have passed on that very tree. Returns its new tip. */
export async function mergeIntoBase(project: Project, merge: LocalMerge): Promise<string> {
  const { root } = project;
  const { branch, head, base, remedy: next } = merge;
  const tip = await tipOf(root, base);
  if (!tip)
    throw new Refusal(`There is no local branch ${base} to merge into.`, {
      next: `Make it with: git branch ${base} origin/${base}`,
    });
  const manner = { isLinear: project.settings.history === 'linear', message: mergeMessage(branch, base) };
  const merged = await bringOnto(root, tip, head, manner);
  if ('conflicts' in merged)
    throw new Refusal(`${branch} conflicts with ${base}, so nothing was merged.`, { items: merged.conflicts, next });
  if (merge.dryRun) return tip;

  await merge.check(tip, merged);
  const hasMoved = await withGitLock(project, async () => {
    await merge.beforeMoving?.();
    return advanceBranch(root, base, tip, merged.commit);
  });
  if (!hasMoved) return mergeIntoBase(project, merge);
  await warnOfSubmodules(project, base, tip, merged.commit);
  return merged.commit;
}

/** Git leaves a submodule's files where they were, so the next `git commit -a` would undo its move. */
async function warnOfSubmodules(project: Project, base: string, from: string, to: string): Promise<void> {
  const moved = (await differences(project.root, from, to))
    .filter(({ after }) => after?.mode === SUBMODULE_MODE)
    .map(({ file }) => shellWord(file));
  const checkout = moved.length > 0 && (await worktreeOf(project.root, base));
  if (checkout)
    project.warn(
      `The merge changed ${count(moved.length, 'submodule')}, whose files git does not update. Run: git -C ${shellWord(checkout)} submodule update --init --recursive -- ${moved.join(' ')}`,
    );
}
