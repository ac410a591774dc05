// What GitHub says of a branch's pull request, and what follows from it.
import { type Check, readChecks, requiredChecks } from '../../github/checks.ts';
import { tokenRemedy } from '../../github/client/failures.ts';
import { findToken } from '../../github/client/hosts.ts';
import { type Passage, readPassage } from '../../github/merging.ts';
import { type Pull, readPull } from '../../github/pulls.ts';
import { readRepository } from '../../github/repository.ts';
import { type ReviewThread, readThreads } from '../../github/reviews.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { awaitedBots } from './bots.ts';
import { type Ci, judgeCi, listed } from './ci.ts';
import { owedSinceDraft, type PullSighting, sightPull, withoutEmptySums } from './drafts.ts';
import type { Remote } from './next.ts';
import { openRemarks, type Remark } from './remarks.ts';
import { changeReviewLog, readReviewLog } from './review-log.ts';
import { allPredate, changeRequests, noteRemarks, restartOnRequests, wasAskedAgain } from './rounds.ts';
import { workflowsAt } from './workflows.ts';

export interface OnGitHub {
  pull: Pull;
  ci: Ci;
  checks: Check[];
  /** The unresolved ones. */
  threads: ReviewThread[];
  remarks: Remark[];
  /** The entries of `review.bots` that were asked, and have not answered. */
  awaited: string[];
  queue: Passage['queue'];
  remote: Remote;
}

export interface StandingOptions {
  /** The user's word that the repository has no CI. */
  noCi?: boolean;
  /** The user's word to go on without the checks that the base does not require. */
  skipOptional?: boolean;
  /** The user's word to go on in spite of the remarks with these seals. */
  overrule?: readonly string[];
  /** Leaves the count of rounds as it is. */
  dryRun?: boolean;
}

/** Among the seals to overrule, it stands for the bots that have not answered. */
export const BOTS = 'bots';

/** The user may review with the account that we reply from, so only a marked comment counts as our answer. */
export function isAnswered({ comments }: ReviewThread): boolean {
  const last = comments.at(-1);
  return Boolean(last?.viewerDidAuthor && last.marker);
}

/** The last comment of each thread that awaits our answer. */
const lastWords = (threads: readonly ReviewThread[]): string[] =>
  threads.filter((thread) => !isAnswered(thread)).map(({ id, comments }) => comments.at(-1)?.id ?? id);

export async function readOnGitHub(
  project: Project,
  { checkout, branch, head }: CurrentWork,
  { github }: Hosting,
  number: number,
  { noCi, skipOptional, overrule = [], dryRun }: StandingOptions,
): Promise<OnGitHub> {
  const { ci: hasCi, grace_seconds, bots } = project.settings.review;
  // The queue is read first: one that merges in between is then seen as merged, and not as dropped.
  const { readyAt, queue } = await readPassage(github, number);
  const pull = await readPull(github, number);
  const reported = await readChecks(github, pull.headOid);
  const required = await github.once(`required checks ${pull.base}`, () => requiredChecks(github, pull.base));
  const threads = (await readThreads(github, number)).filter(({ isResolved }) => !isResolved);
  const log = await readReviewLog(project, branch);
  const sighting: PullSighting = sightPull(log.sighting, pull, reported, Date.now());
  if (!dryRun)
    await changeReviewLog(project, branch, (latest) => {
      latest.sighting = sighting;
      restartOnRequests(latest, pull);
      noteRemarks(latest, lastWords(threads), pull.headOid);
    });

  const workflows = await github.once(`workflows ${head}`, () => workflowsAt(checkout, head));
  const history = { sighting, readyAt, workflows };
  const counted = withoutEmptySums(reported, history);
  const checks = listed(counted);
  const ci = judgeCi(counted, {
    required: required ?? [],
    isRequiredUnknown: !required,
    usual: sighting.expected,
    isEarly: Date.now() - sighting.at < grace_seconds * 1000,
    hasNoCi: noCi || !hasCi,
    isDraft: pull.isDraft,
    skipsOptional: skipOptional,
    ...owedSinceDraft(checks, history),
  });
  const remarks = await openRemarks(github, pull, bots);
  const awaited = await awaitedBots(github, pull, bots, log.requests);
  const overruled = [...overrule, ...((queue?.isIn && sighting.overruled) || [])];
  const holds = remarks.filter((remark) => remark.holds && !overruled.includes(remark.seal));
  const stages = changeRequests(pull).map((review) => {
    if (pull.requestedReviewers.includes(review.author) || wasAskedAgain(log, review)) return 'under-review';
    return review.commitOid === pull.headOid ? 'to-make' : 'made';
  });
  const answered = threads.filter(isAnswered).length;
  const { viewerPermission } = await readRepository(github);
  const remote: Remote = {
    pull,
    ci: ci.state,
    answered,
    unanswered: threads.length - answered,
    onlyAnswersDue: allPredate(log, lastWords(threads), pull.headOid),
    changes: (['to-make', 'made', 'under-review'] as const).find((stage) => stages.includes(stage)),
    awaitsBots: awaited.length > 0 && !overruled.includes(BOTS),
    remarksDue: holds.filter((remark) => !remark.isAnswered && !remark.isRequest).length,
    holds: holds.map(({ seal }) => seal),
    queue: queue && (queue.isIn ? 'in' : queue.dropped ? 'dropped' : 'open'),
    isOutsider: viewerPermission === 'READ' || viewerPermission === 'TRIAGE',
    tokenRemedy: ci.state === 'unreadable' ? tokenRemedy(await findToken(github.host, github.env)) : undefined,
  };
  return { pull, ci, checks, threads, remarks, awaited, queue, remote };
}
