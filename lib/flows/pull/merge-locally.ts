import path from 'node:path';
import { Refusal, UsageError } from '../../base/errors.ts';
import { exclude } from '../../git/files.ts';
import { git } from '../../git/git.ts';
import { advanceBranch, mergeCommit, treeOf } from '../../git/merging.ts';
import { noteOnBranch, tipOf } from '../../git/refs.ts';
import { listWorktrees, removeWorktree } from '../../git/worktrees.ts';
import { failureIn } from '../../planning/receipt.ts';
import { fileNameFor } from '../../store/files.ts';
import { failureLines, logFile, runCommands } from '../checks.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { furnish, withGitLock } from '../work/worktree.ts';

const MAX_ATTEMPTS = 3;

/** Moves the local base to the branch, or to a merge of the two whose tree has passed the checks. */
export async function mergeLocally(
  project: Project,
  work: CurrentWork,
  { method = 'merge', dryRun }: { method?: string; dryRun: boolean },
): Promise<'merge'> {
  const { root } = project;
  const { branch, base, head } = work;
  if (method !== 'merge')
    throw new UsageError(`--method ${method} needs GitHub. A local merge keeps the branch's commits.`);
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    const tip = await tipOf(root, base);
    if (!tip)
      throw new Refusal(`There is no local branch ${base} to merge into.`, {
        next: `Make it with: git branch ${base} origin/${base}`,
      });
    const merged = await mergeCommit(root, tip, head, `Merge branch '${branch}' into ${base}`);
    if ('conflicts' in merged)
      throw new Refusal(`${branch} conflicts with ${base}.`, {
        items: merged.conflicts,
        next: 'See what to do with: pathways pr status',
      });
    if (dryRun) return method;
    if (merged.tree !== (await treeOf(root, head))) await checkMerge(project, work, merged.commit);
    const hasMoved = await withGitLock(project, async () => {
      await noteOnBranch(root, branch, 'merged', head);
      return advanceBranch(root, base, tip, merged.commit);
    });
    if (hasMoved) return method;
  }
  throw new Refusal(`${base} moved each time that the merge had been checked.`, {
    next: 'Run the command again when it is at rest.',
  });
}

/** In a worktree of its own, so that neither the user's checkout nor the branch's is touched. */
async function checkMerge(project: Project, { branch, base }: CurrentWork, commit: string): Promise<void> {
  const { root, layout, settings } = project;
  if (settings.checks.length === 0) return;
  const relative = `.worktrees/merging-${fileNameFor(branch)}`;
  const folder = path.join(root, relative);
  await withGitLock(project, async () => {
    const isLeftOver = (await listWorktrees(root)).some((worktree) => worktree.path === folder && !worktree.branch);
    if (isLeftOver) await removeWorktree(root, folder);
    await exclude(layout, '.worktrees/');
    await git(root, ['worktree', 'add', '--quiet', '--detach', folder, commit]);
  });
  try {
    await furnish(project, folder);
    const log = logFile(project, 'merge', branch);
    const failure = failureIn(await runCommands(project, folder, settings.checks, log));
    if (!failure) return;
    throw new Refusal(`${branch} was not merged: ${base} has moved, and a check fails on the two together.`, {
      items: failureLines(failure, log),
      next: `Merge ${base} into the branch, fix it and commit, then run: pathways pr gate`,
    });
  } finally {
    await withGitLock(project, () => removeWorktree(root, folder));
  }
}
