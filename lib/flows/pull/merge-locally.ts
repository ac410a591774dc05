import { UsageError } from '../../base/errors.ts';
import { noteOnBranch } from '../../git/refs.ts';
import { logFile } from '../checks.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { mergeIntoBase } from '../work/merge-into-base.ts';

/** `pr merge` where there is no GitHub. The branch has its go already. */
export async function mergeLocally(
  project: Project,
  { branch, base, head }: CurrentWork,
  { method = 'merge', dryRun }: { method?: string; dryRun: boolean },
): Promise<'merge'> {
  if (method !== 'merge')
    throw new UsageError(`--method ${method} needs GitHub. A local merge keeps the branch's commits.`);
  await mergeIntoBase(project, {
    branch,
    head,
    base,
    message: `Merge branch '${branch}' into ${base}`,
    commands: project.settings.checks,
    isHeadChecked: true,
    log: logFile(project, 'merge', branch),
    remedy: `Merge ${base} into the branch, fix it and commit, then run: pathways pr gate`,
    beforeMoving: () => noteOnBranch(project.root, branch, 'merged', head),
    dryRun,
  });
  return method;
}
