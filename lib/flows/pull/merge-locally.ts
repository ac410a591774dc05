import { UsageError } from '../../base/errors.ts';
import { treeOf } from '../../git/merging.ts';
import { noteOnBranch } from '../../git/refs.ts';
import { logFile, type Project } from '../project.ts';
import { refuseUnlessPassing } from '../proof/merged.ts';
import type { CurrentWork } from '../work/current.ts';
import { mergeIntoBase } from '../work/merge-into-base.ts';
import { headWithoutStart } from '../work/start-commit.ts';

/** `pr merge` where there is no GitHub. The branch has its go already. */
export async function mergeLocally(
  project: Project,
  work: CurrentWork,
  { method = 'merge', dryRun }: { method?: string; dryRun: boolean },
): Promise<'merge'> {
  if (method !== 'merge')
    throw new UsageError(`--method ${method} needs GitHub. A local merge keeps the branch's commits.`);
  const { branch, base, head } = work;
  const remedy = `Merge ${base} into the branch, fix it and commit, then run: pathways pr gate`;
  await mergeIntoBase(project, {
    branch,
    head: await headWithoutStart(work),
    base,
    async check(tip, { commit, tree }) {
      if (tree === (await treeOf(project.root, head))) return;
      const fact = `A check failed on the merge of ${branch} and ${base}, so nothing was merged.`;
      const log = logFile(project, 'merge', branch);
      await refuseUnlessPassing(project, { base: tip, head: commit, commands: [], log, fact, remedy: () => remedy });
    },
    remedy,
    beforeMoving: () => noteOnBranch(project.root, branch, 'merged', head),
    dryRun,
  });
  return method;
}
