import { Refusal } from '../../base/errors.ts';
import { mergeTrees } from '../../git/merging.ts';
import { isAncestor } from '../../git/refs.ts';
import { type Check, readChecks, requiredChecks } from '../../github/checks.ts';
import { type Pull, type PullSummary, readPull } from '../../github/pulls.ts';
import { type ReviewThread, readThreads } from '../../github/reviews.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import { type CurrentWork, pullOf } from '../work/current.ts';
import { isMergedLocally } from '../work/merged.ts';
import { uncommittedWork } from '../worktrees/uncommitted.ts';
import { proposedAdrs } from './acceptance.ts';
import { type Ci, judgeCi, sight } from './ci.ts';
import { type Verdict, verdictFor } from './gate.ts';
import { type Facts, isFix, type Next, nextAction, type Remote } from './next.ts';
import { changeReviewLog, openFindings, type ReviewFinding, type ReviewLog, readReviewLog } from './review-log.ts';
import { allPredate, changeRequests, noteFault, noteRemarks, restartOnRequests, roundsOf } from './rounds.ts';

interface OnGitHub {
  pull: Pull;
  ci: Ci;
  checks: Check[];
  /** The unresolved ones. */
  threads: ReviewThread[];
}

/** All that decides what to do next on a branch. */
export interface Standing extends Partial<OnGitHub> {
  work: CurrentWork;
  facts: Facts;
  next: Next;
  uncommitted: string[];
  verdict?: Verdict;
  findings: ReviewFinding[];
}

export interface StandingOptions {
  /** The user's word that the repository has no CI. */
  noCi?: boolean;
  /** Leaves the count of rounds as it is. */
  dryRun?: boolean;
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
  const found = hosting && summary && (await readOnGitHub(project, hosting, summary, options));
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
    proposedAdrs: adrs.length,
    rounds: roundsOf(log, head, project.settings),
    remote: found && summarise(project, found, log),
  };
  const next = nextAction(facts);
  // A P0 was counted against the commit that it was found in, and is still open on the commit that fixes it.
  if (isFix(next, facts) && next.action !== 'fix-findings' && !options.dryRun)
    await changeReviewLog(project, branch, (latest) => noteFault(latest, head));
  return { work, facts, next, uncommitted, verdict, findings, ...found };
}

async function readOnGitHub(
  project: Project,
  { github }: Hosting,
  { number, head: branch }: PullSummary,
  { noCi, dryRun }: StandingOptions,
): Promise<OnGitHub> {
  const { ci: hasCi, grace_seconds } = project.settings.review;
  const pull = await readPull(github, number);
  const checks = await readChecks(github, pull.headOid);
  const required = await github.once(`required checks ${pull.base}`, () => requiredChecks(github, pull.base));
  const threads = (await readThreads(github, number)).filter(({ isResolved }) => !isResolved);
  const sighting = sight((await readReviewLog(project, branch)).sighting, pull.headOid, checks, Date.now());
  if (!dryRun)
    await changeReviewLog(project, branch, (log) => {
      log.sighting = sighting;
      restartOnRequests(log, pull);
      noteRemarks(log, openRemarks(threads), pull.headOid);
    });
  const ci = judgeCi(checks, {
    required: required ?? [],
    usual: sighting.expected,
    isEarly: Date.now() - sighting.at < grace_seconds * 1000,
    hasNoCi: noCi || !hasCi,
  });
  return { pull, ci, checks: checks.kind === 'some' ? checks.checks : [], threads };
}

/** The user may review with the account that we reply from, so only a marked comment counts as our answer. */
export function isAnswered({ comments }: ReviewThread): boolean {
  const last = comments.at(-1);
  return Boolean(last?.viewerDidAuthor && last.marker);
}

async function syncOf(checkout: string, head: string, pushed: string): Promise<Facts['sync']> {
  if (pushed === head) return 'same';
  return (await isAncestor(checkout, pushed, head)) ? 'ahead' : 'behind';
}

/** The last comment of each thread that awaits our answer. */
const openRemarks = (threads: readonly ReviewThread[]): string[] =>
  threads.filter((thread) => !isAnswered(thread)).map(({ id, comments }) => comments.at(-1)?.id ?? id);

function summarise({ settings }: Project, { pull, ci, threads }: OnGitHub, log: ReviewLog): Remote {
  const stages = changeRequests(pull).map(({ author, commitOid }) =>
    pull.requestedReviewers.includes(author) ? 'under-review' : commitOid === pull.headOid ? 'to-make' : 'made',
  );
  const answered = threads.filter(isAnswered).length;
  return {
    pull,
    ci: ci.state,
    answered,
    unanswered: threads.length - answered,
    onlyAnswersDue: allPredate(log, openRemarks(threads), pull.headOid),
    changes: (['to-make', 'made', 'under-review'] as const).find((stage) => stages.includes(stage)),
    awaitsBots: settings.review.bots.some((bot) => pull.requestedReviewers.includes(bot)),
  };
}
