import { formatPid } from '../../documents/names/pid.ts';
import { findPull, type PullSummary } from '../../github/pulls.ts';
import { StatusLabels } from '../../tracker/labels.ts';
import type { WorkStatus } from '../../tracker/tracker.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { branchesOf } from '../work/names.ts';
import type { Target } from './trackers.ts';

export async function labelPull(
  project: Project,
  { github }: Hosting,
  pull: PullSummary,
  status: WorkStatus,
  type?: string,
): Promise<void> {
  await new StatusLabels(github, project.settings.labels, project.warn).apply(pull, status, type);
}

/** Gives the issue's pull request, if it has one, the same status. */
async function labelItsPull(project: Project, { pid }: Target, status: WorkStatus): Promise<void> {
  const hosting = project.repo ? undefined : await publishingOf(project);
  const [branch] = hosting ? await branchesOf(project, pid) : [];
  const pull = hosting && branch && (await findPull(hosting.github, branch.name, hosting.push));
  if (hosting && pull) await labelPull(project, hosting, pull, status);
}

/** Returns false if we may not set labels. */
export async function setWorkStatus(project: Project, target: Target, status: WorkStatus): Promise<boolean> {
  const isSet = await target.tracker.setStatus(target.pid.number, status);
  await labelItsPull(project, target, status);
  return isSet;
}

/** Closes an issue and, when it is done, each epic above it that has nothing else open. Returns the PIDs of those epics. */
export async function closeWork(project: Project, target: Target, status: 'done' | 'abandoned'): Promise<string[]> {
  const { tracker, pid } = target;
  await tracker.close(pid.number, status);
  await labelItsPull(project, target, status);
  await project.store.write(({ issues }) => {
    const record = issues.byPid(formatPid(pid));
    if (record && record.stage !== 'completed') issues.update(record.id, { status: 'completed' });
  });
  const family = status === 'done' ? await tracker.familyOf(pid.number) : undefined;
  if (!family?.isParentOpen || family.openSiblings > 0) return [];
  const parent = { ...pid, number: family.parent };
  return [formatPid(parent), ...(await closeWork(project, { tracker, pid: parent }, 'done'))];
}
