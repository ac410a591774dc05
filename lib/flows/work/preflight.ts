import { filterRefusal } from '../filters.ts';
import type { Project } from '../project.ts';
import { consultHost } from '../remotes.ts';

/** What must be known of the repository before an issue is opened or a branch is made. */
export async function preflight(
  project: Project,
  options: { here?: boolean; stay?: boolean; dryRun: boolean },
): Promise<void> {
  await consultHost(project, options);
  const makesWorktree = !(options.here || options.stay || options.dryRun || project.repo);
  const refusal = makesWorktree && (await filterRefusal(project));
  if (refusal) throw refusal;
}
