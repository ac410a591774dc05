// The steps of the checklist that the state of a branch shows to be done, so that nobody has to tick them.
import type { Step } from '../../documents/thread/progress.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { extentOf } from '../work/extent.ts';
import { verdictFor } from './gate.ts';
import { isGreen } from './next.ts';
import { proseState } from './report.ts';
import { openFindings, readReviewLog } from './review-log.ts';
import { readStanding } from './standing.ts';

const holding = (steps: Partial<Record<Step, boolean>>): Step[] =>
  (Object.keys(steps) as Step[]).filter((step) => steps[step]);

/** All that this clone can tell without asking GitHub. */
export async function localSteps(project: Project, work: CurrentWork): Promise<Step[]> {
  if (work.branch === work.base || (await extentOf(work)).changed.size === 0) return [];
  const log = await readReviewLog(project, work.branch);
  return holding({
    scope: true,
    implement: (await verdictFor(project, work))?.go,
    review: log.reviewed.length > 0 && openFindings(log).every(({ severity }) => severity === 'P2'),
    verify: (await proseState(project, work)) === 'current',
  });
}

/** `ticked` are the steps that are known already. Nothing is green before its pull request is open. */
export async function inferredSteps(project: Project, work: CurrentWork, ticked: readonly Step[]): Promise<Step[]> {
  const steps = await localSteps(project, work);
  if (!steps.includes('implement') || !ticked.includes('pull-request') || ticked.includes('green')) return steps;
  return isGreen((await readStanding(project, work, { dryRun: true })).next) ? [...steps, 'green'] : steps;
}
