// CI on the base, for the commit that a merge put there.
import { Refusal } from '../../base/errors.ts';
import { type Check, readChecks } from '../../github/checks.ts';
import { readLanding } from '../../github/merging.ts';
import { readPull } from '../../github/pulls.ts';
import type { Project } from '../project.ts';
import { currentWork } from '../work/current.ts';
import { type Ci, judgeCi, listed } from './ci.ts';
import { type Evidence, quoteFailures } from './evidence.ts';
import { poll, type WatchOptions } from './watch.ts';

export interface BaseCi {
  number: number;
  base: string;
  commit: string;
  ci: Ci;
  checks: Check[];
  failures: Evidence['failures'];
  timedOut: boolean;
}

/** Schedules, comments and the like also run on the base's newest commit, and say nothing of the merge. */
const isOfMerge = ({ run }: Check): boolean => !run || ['push', 'workflow_run'].includes(run.event);

export async function watchBase(project: Project, number: number, options: WatchOptions): Promise<BaseCi> {
  const github = (await currentWork(project)).hosting?.github;
  if (!github)
    throw new Refusal('Work here stays local, so there is no CI to follow.', {
      next: 'A local merge is checked by `checks` before the base moves.',
    });
  const { state, base } = await readPull(github, number);
  const { commit, at } = await readLanding(github, number);
  if (state !== 'merged' || !commit)
    throw new Refusal(`#${number} is not merged, so ${base} has no commit from it.`, {
      next: 'Follow its own checks in its worktree with: pathways pr watch',
    });
  const { ci: hasCi, grace_seconds } = project.settings.review;
  const since = Math.min(Date.parse(at ?? '') || Date.now(), Date.now());
  const look = async (): Promise<Pick<BaseCi, 'ci' | 'checks'>> => {
    const reported = await readChecks(github, commit);
    const checks = listed(reported).filter(isOfMerge);
    const isEarly = Date.now() - since < grace_seconds * 1000;
    const expectations = { required: [], usual: [], isEarly, hasNoCi: options.noCi || !hasCi };
    return { checks, ci: judgeCi(reported.kind === 'some' ? { kind: 'some', checks } : reported, expectations) };
  };
  const { seen, timedOut } = await poll(project, options, look, ({ ci }) => ci.state === 'pending');
  const failed = seen.checks.filter((check) => check.state === 'failed');
  return { number, base, commit, ...seen, failures: await quoteFailures(github, failed), timedOut };
}
