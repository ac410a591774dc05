import { Refusal } from '../../base/errors.ts';
import { mergeTrees } from '../../git/merging.ts';
import { isAncestor } from '../../git/refs.ts';
import type { PullSummary } from '../../github/pulls.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import { type CurrentWork, pullOf } from '../work/current.ts';
import { isMergedLocally } from '../work/merged.ts';
import { uncommittedWork } from '../worktrees/uncommitted.ts';
import { proposedAdrs } from './acceptance.ts';
import { type Verdict, verdictFor } from './gate.ts';
import { type Facts, isFix, type Next, nextAction } from './next.ts';
import { type OnGitHub, readOnGitHub, type StandingOptions } from './on-github.ts';
import { proseState } from './report.ts';
import { changeReviewLog, openFindings, type ReviewFinding, readReviewLog } from './review-log.ts';
import { noteFault, roundsOf } from './rounds.ts';

/** All that decides what to do next on a branch. */
export interface Standing extends Partial<OnGitHub> {
  work: CurrentWork;
  facts: Facts;
  next: Next;
  uncommitted: string[];
  verdict?: Verdict;
  findings: ReviewFinding[];
}

export async function requireOpenPull(work: CurrentWork): Promise<{ hosting: Hosting; pull: PullSummary }> {
  const { hosting, branch } = work;
  if (!hosting)
    throw new Refusal('Work here stays local, so there is no pull request.', {
      next: 'See what to do with: pathways pr status',
    });
  const pull = await pullOf(work);
  if (pull?.state === 'open') return { hosting, pull };
  throw new Refusal(pull ? `#${pull.number} is ${pull.state}.` : `${branch} has no pull request.`, {
    next: pull?.state === 'merged' ? 'Clean up with: pathways pr merge' : 'Open one with: pathways pr open',
  });
}

export function refuseOnBase({ branch, base }: CurrentWork): void {
  if (branch !== base) return;
  throw new Refusal(`This is ${base}, the branch that work merges into.`, {
    next: "Change to the work's own worktree or branch. They are listed by: pathways status",
  });
}

export async function readStanding(
  project: Project,
  work: CurrentWork,
  options: StandingOptions = {},
): Promise<Standing> {
  refuseOnBase(work);
  const { checkout, branch, head, baseTip, hosting } = work;
  const [summary, uncommitted, verdict, adrs] = await Promise.all([
    pullOf(work),
    uncommittedWork(project, checkout),
    verdictFor(project, work),
    proposedAdrs(project, work),
  ]);
  const found = hosting && summary && (await readOnGitHub(project, work, hosting, summary.number, options));
  const pull = found?.pull;
  const log = await readReviewLog(project, branch);
  const findings = openFindings(log);
  const facts: Facts = {
    branch,
    base: pull?.base ?? work.base,
    remotes: hosting && { base: hosting.base.remote, push: hosting.push.remote },
    isMerged: hosting ? pull?.state === 'merged' : await isMergedLocally(checkout, branch, head, baseTip),
    uncommitted: uncommitted.length,
    sync: pull ? await syncOf(checkout, head, pull.headOid) : 'same',
    hasConflicts: hosting
      ? pull?.mergeable === 'CONFLICTING'
      : (await mergeTrees(checkout, baseTip, head)).conflicts.length > 0,
    gate: verdict ? (verdict.go ? 'go' : 'no-go') : 'not-run',
    openP0s: findings.filter(({ severity }) => severity === 'P0').length,
    proposedAdrs: adrs.filter(({ version }) => !log.leftProposed.includes(version)).length,
    isProseStale: (await proseState(project, work)) === 'stale',
    rounds: roundsOf(log, head, project.settings),
    remote: found?.remote,
  };
  const next = nextAction(facts);
  // A P0 was counted against the commit that it was found in, and is still open on the commit that fixes it.
  if (isFix(next, facts) && next.action !== 'fix-findings' && !options.dryRun)
    await changeReviewLog(project, branch, (latest) => noteFault(latest, head));
  return { work, facts, next, uncommitted, verdict, findings, ...found };
}

async function syncOf(checkout: string, head: string, pushed: string): Promise<Facts['sync']> {
  if (pushed === head) return 'same';
  return (await isAncestor(checkout, pushed, head)) ? 'ahead' : 'behind';
}
