// Other people's text about a pull request, quoted and cut to a size that a model can take in.
import { oneLine, truncate } from '../../base/text.ts';
import { attribution, quoted } from '../../documents/quoting.ts';
import { type Check, readAnnotations, readJobLog } from '../../github/checks.ts';
import type { GitHub } from '../../github/client/connect.ts';
import type { Comment } from '../../github/comments.ts';
import type { Pull } from '../../github/pulls.ts';
import { hasWriteAccess } from '../../github/repository.ts';
import type { ReviewThread } from '../../github/reviews.ts';
import { lastLines } from '../../system/logs.ts';
import { changeRequests } from './rounds.ts';
import { isAnswered, type Standing } from './standing.ts';

export interface Evidence {
  failures: { name: string; url?: string; quoted?: string }[];
  /** Every unresolved thread. Those that did not fit have no `quoted`. */
  threads: { id: string; place: string; outdated: boolean; answered: boolean; quoted?: string }[];
  reviews: { author: string; state: string; quoted?: string }[];
  /** Whether anything was shortened or left out. */
  is_cut: boolean;
}

export interface Selection {
  all?: boolean;
  /** Only these threads, whole. */
  thread?: readonly string[];
}

/** In characters, but for `logLines`. Together they stay below what Claude Code shows of a command's output. */
const LIMITS = { failures: 8000, threads: 9000, reviews: 3000, text: 1500, logLines: 40 };
const WHOLE_LOG_LINES = 1000;

export const shownName = (name: string): string => truncate(oneLine(name), 200);

class Cutter {
  isCut = false;
  readonly isWhole: boolean;

  constructor(isWhole: boolean) {
    this.isWhole = isWhole;
  }

  start(text: string, length = LIMITS.text): string {
    return this.#note(text, this.isWhole ? text : truncate(text, length));
  }

  end(text: string): string {
    const lines = lastLines(text, this.isWhole ? WHOLE_LOG_LINES : LIMITS.logLines).join('\n');
    return this.#note(text.trimEnd(), this.isWhole ? lines : lines.slice(-2 * LIMITS.text));
  }

  /** The first and the last two, where there are more. */
  ends<T>(items: readonly T[]): readonly T[] {
    return this.isWhole || items.length <= 3 ? items : this.#note(items, [...items.slice(0, 1), ...items.slice(-2)]);
  }

  /** Quotes items in turn until the budget is spent, so that nothing is fetched for the rest. */
  async within<T>(budget: number, items: readonly T[], quote: (item: T) => Promise<string>): Promise<string[]> {
    const quotes: string[] = [];
    for (const item of items) {
      if (!this.isWhole && quotes.join('').length >= budget) break;
      quotes.push(await quote(item));
    }
    this.isCut ||= quotes.length < items.length;
    return quotes;
  }

  #note<T>(whole: T, shown: T): T {
    this.isCut ||= shown !== whole;
    return shown;
  }
}

/** GitHub Actions stamps each line, and logs its own clean-up after the step that failed. */
function upToLastError(log: string): string {
  const plain = log.replace(/^\d{4}-\d\d-\d\dT[\d:.]+Z ?/gm, '');
  const error = plain.lastIndexOf('##[error]');
  const end = error === -1 ? -1 : plain.indexOf('\n', error);
  return end === -1 ? plain : plain.slice(0, end);
}

async function quoteFailure(github: GitHub, cut: Cutter, check: Check): Promise<string> {
  const annotations = (await readAnnotations(github, check))
    .toSorted((a, b) => Number(b.level === 'failure') - Number(a.level === 'failure'))
    .map(({ path, line, level, message }) => `${path}:${line} ${level}: ${message}`);
  const log = check.jobId === undefined ? undefined : await readJobLog(github, check.jobId);
  const parts = [
    check.summary && quoted('Its summary, written by CI', cut.start(check.summary)),
    annotations.length > 0 && quoted('Its annotations, written by CI', cut.start(annotations.join('\n'))),
    log ? quoted('The end of its log, written by CI', cut.end(upToLastError(log))) : 'Its log is not available.',
  ];
  return parts.filter(Boolean).join('\n');
}

async function quoteComment(github: GitHub, cut: Cutter, { author, editor = author, body }: Comment): Promise<string> {
  const describe = async (login: string): Promise<string> =>
    attribution({ author: login, isTrusted: await hasWriteAccess(github, login) });
  const edited = editor === author ? '' : `, edited by ${await describe(editor)}`;
  return quoted(`From ${await describe(author)}${edited}`, cut.start(body));
}

async function quoteThread(github: GitHub, cut: Cutter, { comments }: ReviewThread): Promise<string> {
  const shown = cut.ends(comments);
  const quotes = await Promise.all(shown.map((comment) => quoteComment(github, cut, comment)));
  const gap = comments.length - shown.length;
  return (gap > 0 ? quotes.toSpliced(1, 0, `(${gap} more in between)`) : quotes).join('\n');
}

/** Requests for changes that still stand, then whatever else was said of the pushed commit. */
function reviewsToRead(pull: Pull): Pull['reviews'] {
  const requests = changeRequests(pull);
  const remarks = pull.reviews.filter(
    (review) =>
      review.body.trim() &&
      review.state !== 'PENDING' &&
      review.commitOid === pull.headOid &&
      !requests.includes(review),
  );
  return [...requests, ...remarks];
}

export async function gatherEvidence(
  standing: Standing,
  { all = false, thread: ids }: Selection = {},
): Promise<Evidence> {
  const { work, pull, checks = [], threads: unresolved = [] } = standing;
  const github = work.hosting?.github;
  if (!github || !pull) return { failures: [], threads: [], reviews: [], is_cut: false };
  const cut = new Cutter(all || ids !== undefined);
  const failed = ids ? [] : checks.filter(({ state }) => state === 'failed');
  const reviews = ids ? [] : reviewsToRead(pull);
  const threads = unresolved
    .filter(({ id }) => ids?.includes(id) ?? true)
    .toSorted((a, b) => Number(isAnswered(a)) - Number(isAnswered(b)));

  const logs = await cut.within(LIMITS.failures, failed, (check) => quoteFailure(github, cut, check));
  // A failed check is dealt with first, so the threads make room for its log.
  const room = Math.max(LIMITS.threads - logs.join('').length, 1);
  const talks = await cut.within(room, threads, (thread) => quoteThread(github, cut, thread));
  const verdicts = await cut.within(LIMITS.reviews, reviews, async ({ author, canPush, body }) =>
    body.trim() ? quoted(`From ${attribution({ author, isTrusted: canPush })}`, cut.start(body)) : '',
  );
  return {
    failures: failed.map(({ name, url }, index) => ({
      name: shownName(name),
      url: url && shownName(url),
      quoted: logs[index],
    })),
    threads: threads.map((thread, index) => ({
      id: thread.id,
      place: shownName(thread.line ? `${thread.path}:${thread.line}` : thread.path),
      outdated: thread.isOutdated,
      answered: isAnswered(thread),
      quoted: talks[index],
    })),
    reviews: reviews.map(({ author, state }, index) => ({ author, state, quoted: verdicts[index] })),
    is_cut: cut.isCut,
  };
}
