import { Refusal } from '../../base/errors.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { addComment } from '../../github/comments.ts';
import { closePull } from '../../github/pulls.ts';
import type { Project } from '../project.ts';
import { closeWork, labelPull } from '../thread/status.ts';
import { hasOtherWork } from '../work/catch-up.ts';
import { type CurrentWork, pullOf } from '../work/current.ts';
import { targetsOf } from '../work/issue-notes.ts';
import { refuseLeaks } from '../work/journal.ts';
import { restartProgress } from '../work/progress.ts';
import { refuseOnBase } from './standing.ts';

interface CloseOptions {
  comment?: string;
  /** Its issues are given up too. */
  issue: boolean;
  dryRun: boolean;
}

interface Closed {
  branch: string;
  pr?: string;
  /** Its issues that are closed as not planned. */
  closed: string[];
  /** Its issues that stay open for other work. */
  open: string[];
}

/** Abandons a branch's pull request. The branch and its worktree stay, since they hold work that is nowhere else. */
export async function close(
  project: Project,
  work: CurrentWork,
  { comment, issue, dryRun }: CloseOptions,
): Promise<Closed> {
  refuseOnBase(work);
  const { hosting, branch } = work;
  const pull = await pullOf(work);
  if (hosting && !pull)
    throw new Refusal(`${branch} has no pull request to close.`, { next: 'See what is open with: pathways status' });
  if (pull?.state === 'merged')
    throw new Refusal(`#${pull.number} is merged, so it cannot be closed.`, {
      next: 'Clean up with: pathways pr merge',
    });
  if (comment && !hosting)
    throw new Refusal('Work here stays local, so there is no pull request to comment on.', {
      next: 'Run the command again without --comment.',
    });
  if (comment) await refuseLeaks(project, work, { '--comment': comment });

  if (hosting && pull && !dryRun) {
    if (comment) await addComment(hosting.github, pull.id, comment, `close ${comment}`);
    if (pull.state === 'open') await closePull(hosting.github, pull);
    await labelPull(project, hosting, pull, 'abandoned');
  }
  const outcome: Closed = { branch, pr: pull?.url, closed: [], open: [] };
  for (const target of await targetsOf(project, branch)) {
    const { tracker, pid } = target;
    if (!(await tracker.read(pid.number)).isOpen) continue;
    outcome[issue ? 'closed' : 'open'].push(formatPid(pid));
    if (dryRun) continue;
    await restartProgress(project, { branch, target }, `${pull ? `#${pull.number}` : branch} was abandoned.`);
    if (issue) await closeWork(project, target, 'abandoned');
    else if (!(await hasOtherWork(project, { branch, hosting }, target)))
      await tracker.setStatus(pid.number, 'planning');
  }
  return outcome;
}
