import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../base/errors.ts';
import { asTexts } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { type Pull, type Review, readPull } from '../../github/pulls.ts';
import type { Project } from '../project.ts';
import { type CurrentWork, pullOf } from '../work/current.ts';
import { requireOpenPull } from './standing.ts';
import { postToWebhook, webhookIn } from './webhook.ts';

interface NudgeOptions {
  intervalMs: number;
  pollMs: number;
  /** Sends a reminder if one is due, and does not wait for the next. */
  once: boolean;
  dryRun: boolean;
}

interface Nudged {
  stopped: 'reviewed' | 'merged' | 'closed' | 'limit' | 'once' | 'dry-run';
  /** By this run. */
  sent: number;
  /** By every run since the last review. */
  total: number;
  message?: string;
}

/** Slack reads `<…>` as a link or a mention, so a title could otherwise call a whole channel. */
const forSlack = (text: string): string =>
  oneLine(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

function reminder({ url, number, title, requestedReviewers }: Pull, nth: number, max: number): string {
  const from = requestedReviewers.length > 0 ? ` from ${forSlack(requestedReviewers.join(', '))}` : '';
  return `<${url}|#${number} ${forSlack(title)}> is waiting for a review${from} (reminder ${nth} of ${max}).`;
}

const peoplesReviews = ({ reviews, author: owner }: Pull): Review[] =>
  reviews.filter(({ author, state }) => author !== owner && !author.endsWith('[bot]') && state !== 'PENDING');

/** A review that was dismissed, or whose author has been asked again, no longer ends the wait. */
function endOfWait(pull: Pull): Nudged['stopped'] | undefined {
  if (pull.state !== 'open') return pull.state;
  const stands = ({ author, state }: Review): boolean =>
    state !== 'DISMISSED' && !pull.requestedReviewers.includes(author);
  return peoplesReviews(pull).some(stands) ? 'reviewed' : undefined;
}

/** `change` gets the times of the reminders since the last review, and gives them as they should be. */
function changeTimes({ store }: Project, pull: Pull, change: (times: string[]) => string[]): Promise<string[]> {
  const [name, reviews] = [`nudges/${pull.number}.json`, peoplesReviews(pull).length];
  return store.write(({ files }) => {
    const record = files.object(name);
    const before = record?.reviews === reviews ? asTexts(record.sent) : [];
    const sent = change(before);
    if (sent !== before) files.putObject(name, { reviews, sent });
    return sent;
  });
}

export async function nudge(project: Project, work: CurrentWork, options: NudgeOptions): Promise<Nudged> {
  const { webhook_env, max } = project.settings.nudge;
  const webhook = webhookIn(webhook_env);
  const found = await pullOf(work);
  if (found && found.state !== 'open') return { stopped: found.state, sent: 0, total: 0 };
  const { hosting, pull: summary } = await requireOpenPull(work);
  if (summary.isDraft)
    throw new Refusal(`#${summary.number} is a draft, so nobody is expected to review it.`, {
      next: 'Mark it ready with: pathways pr ready',
    });

  const dueIn = (times: string[]): number => (Date.parse(times.at(-1) ?? '') || 0) + options.intervalMs - Date.now();
  for (let sent = 0, total = 0; ; ) {
    const pull = await readPull(hosting.github, summary.number);
    const ended = endOfWait(pull);
    if (ended) return { stopped: ended, sent, total };

    // The reminder is counted before it is sent, so that neither a crash nor a second run can send one too many.
    const now = new Date().toISOString();
    let isOurs = false;
    const times = await changeTimes(project, pull, (earlier) => {
      isOurs = !options.dryRun && earlier.length < max && dueIn(earlier) <= 0;
      return isOurs ? [...earlier, now] : earlier;
    });
    total = times.length;
    if (isOurs) {
      const takeBack = (): Promise<unknown> => changeTimes(project, pull, (all) => all.filter((time) => time !== now));
      await postToWebhook(webhook, reminder(pull, total, max), takeBack);
      sent++;
    }
    if (total >= max) return { stopped: 'limit', sent, total };
    if (options.dryRun) return { stopped: 'dry-run', sent, total, message: reminder(pull, total + 1, max) };
    if (options.once) return { stopped: 'once', sent, total };
    await sleep(Math.max(0, Math.min(options.pollMs, dueIn(times))));
  }
}
