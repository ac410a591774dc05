import { Refusal } from '../../base/errors.ts';
import { shortHash } from '../../base/text.ts';
import { hasEnded, processTag } from '../../files/process-tag.ts';
import { failedAs } from '../../github/client/failures.ts';
import { addComment } from '../../github/comments.ts';
import { readPull } from '../../github/pulls.ts';
import { requestReviews } from '../../github/reviews.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { type CurrentWork, pullOf } from '../work/current.ts';
import { refuseUncommitted } from '../worktrees/uncommitted.ts';
import { isSummons, type TimedRequest } from './bots.ts';
import { recordFindings, requireRound } from './findings.ts';
import { findingsIn, type LocalReviewer, reviewBrief, runReviewer } from './local-reviewer.ts';
import { changeReviewLog, type Request, type ReviewFinding, type ReviewLog, readReviewLog } from './review-log.ts';
import { againAfter, changeRequests, noteReview, restartOnRequests, wasAskedAgain } from './rounds.ts';
import { refuseOnBase, requireOpenPull } from './standing.ts';

type Reviewer = Settings['review']['reviewer'];

export interface Asked {
  asked: string[];
  /** Those who were asked about this commit before. */
  skipped: string[];
  findings?: ReviewFinding[];
  /** For the agent, which does the review itself and records what it finds. */
  brief?: string;
}

interface Asking {
  project: Project;
  work: CurrentWork;
  dryRun: boolean;
}

export async function askForReview(
  project: Project,
  work: CurrentWork,
  reviewer: Reviewer,
  dryRun: boolean,
): Promise<Asked> {
  refuseOnBase(work);
  await refuseUncommitted(project, work.checkout, 'A review is of a commit', 'pathways pr review ask');
  const summary = await pullOf(work);
  const pull = work.hosting && summary && (await readPull(work.hosting.github, summary.number));
  if (pull && !dryRun) await changeReviewLog(project, work.branch, (log) => restartOnRequests(log, pull));
  const asking = { project, work, dryRun };
  if (reviewer === 'bots') return askBots(asking);

  return reviewer === 'agent' ? briefAgent(asking) : askProgram(asking, reviewer);
}

/** Only its record counts as having asked it, so an agent that was cut short can be started again. */
async function briefAgent({ project, work }: Asking): Promise<Asked> {
  const log = await readReviewLog(project, work.branch);
  if (wasAsked(log, work.head, 'agent')) return { asked: [], skipped: ['agent'] };
  requireRound(project, log, work.head);
  return { asked: ['agent'], skipped: [], brief: await reviewBrief(project, work, { withDiff: false }) };
}

async function askProgram(asking: Asking, name: LocalReviewer): Promise<Asked> {
  const { project, work, dryRun } = asking;
  let answer = '';
  const isNew = await once(asking, name, async () => {
    answer = await runReviewer(project, work, name);
  });
  if (!isNew) return { asked: [], skipped: [name] };
  const findings = dryRun
    ? undefined
    : await recordFindings(project, work, findingsIn(project, work, name, answer), { by: name });
  return { asked: [name], skipped: [], findings };
}

const wasAsked = ({ requests }: ReviewLog, head: string, name: string): boolean =>
  requests.some(({ commit, of, process }) => commit === head && of === name && !(process && hasEnded(process)));

const onLog = async <T>({ project, work, dryRun }: Asking, change: (log: ReviewLog) => T): Promise<T> =>
  dryRun ? change(await readReviewLog(project, work.branch)) : changeReviewLog(project, work.branch, change);

/** Says whether it asked. The request is noted first, so that two runs cannot both ask, and is taken back if it fails. */
async function once(asking: Asking, name: string, ask: () => Promise<unknown>): Promise<boolean> {
  const {
    project,
    work: { head },
    dryRun,
  } = asking;
  const others = ({ requests }: ReviewLog): Request[] =>
    requests.filter(({ commit, of }) => commit !== head || of !== name);
  const isNew = await onLog(asking, (log) => {
    if (wasAsked(log, head, name)) return false;
    requireRound(project, log, head);
    log.requests = [...others(log), { commit: head, of: name, process: processTag() }];
    return true;
  });
  if (!isNew || dryRun) return isNew;
  const request: TimedRequest = { commit: head, of: name, at: new Date().toISOString() };
  try {
    await ask();
  } catch (error) {
    await onLog(asking, (log) => Object.assign(log, { requests: others(log) }));
    throw error;
  }
  await onLog(asking, (log) => {
    log.requests = [...others(log), request];
    noteReview(log, head);
  });
  return true;
}

async function askBots(asking: Asking): Promise<Asked> {
  const { project, work } = asking;
  const { bots } = project.settings.review;
  if (bots.length === 0)
    throw new Refusal('No review bots are configured.', {
      next: 'List them under review.bots in .claude/pathways.yml.',
    });
  const {
    hosting: { github },
    pull,
  } = await requireOpenPull(work);
  if (pull.headOid !== work.head)
    throw new Refusal(`The bots would review ${shortHash(pull.headOid)}, which is not this branch's last commit.`, {
      next: 'Bring the two in step first. See how with: pathways pr status',
    });
  const { reviews, requestedReviewers } = await readPull(github, pull.number);
  const outcome: Asked = { asked: [], skipped: [] };
  for (const bot of bots) {
    const isOnIt =
      requestedReviewers.includes(bot) ||
      reviews.some(({ author, commitOid }) => author === bot && commitOid === work.head);
    const ask = (): Promise<unknown> =>
      isSummons(bot)
        ? addComment(github, pull.id, bot, `review ${work.head} ${bot}`)
        : requestReviews(github, pull.id, [bot]);
    try {
      outcome[!isOnIt && (await once(asking, bot, ask)) ? 'asked' : 'skipped'].push(bot);
    } catch (error) {
      if (isSummons(bot) || !failedAs(error, 'forbidden')) throw error;
      project.warn(`You may not request reviews in ${github.slug}, so ${bot} was not asked.`);
    }
  }
  return outcome;
}

/** Asks those who requested changes to look again, and gives their logins. */
export async function askAgain(project: Project, work: CurrentWork, dryRun: boolean): Promise<string[]> {
  const {
    hosting: { github },
    pull: { number },
  } = await requireOpenPull(work);
  const pull = await readPull(github, number);
  const log = await readReviewLog(project, work.branch);
  const reviews = changeRequests(pull).filter(
    (review) => !pull.requestedReviewers.includes(review.author) && !wasAskedAgain(log, review),
  );
  const logins = reviews.map(({ author }) => author);
  if (dryRun) return logins;
  try {
    await requestReviews(github, pull.id, logins);
  } catch (error) {
    if (!failedAs(error, 'forbidden')) throw error;
    // A fork's contributor may not request a review, but may ask for one.
    const text = `${logins.map((login) => `@${login}`).join(' ')} This is ready for another look, at ${shortHash(pull.headOid)}.`;
    await addComment(github, pull.id, text, `again ${reviews.map(againAfter)}`);
    await changeReviewLog(project, work.branch, ({ requests }) =>
      requests.push(...reviews.map((review) => ({ commit: pull.headOid, of: againAfter(review) }))),
    );
  }
  return logins;
}
