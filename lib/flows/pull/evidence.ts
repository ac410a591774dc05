// Other people's text about a pull request, quoted and cut to a size that a model can take in.
import { getOrAdd } from '../../base/collections.ts';
import { oneLine, truncate } from '../../base/text.ts';
import { attribution, quoted } from '../../documents/quoting.ts';
import { type Check, readAnnotations, readJobLog } from '../../github/checks.ts';
import type { GitHub } from '../../github/client/connect.ts';
import type { Comment } from '../../github/comments.ts';
import { accessOf } from '../../github/repository.ts';
import type { ReviewThread } from '../../github/reviews.ts';
import { lastLines } from '../../system/logs.ts';
import { isAnswered } from './on-github.ts';
import type { Remark } from './remarks.ts';
import { changeRequests } from './rounds.ts';
import { likenessAmong } from './same-log.ts';
import type { Standing } from './standing.ts';

export interface Heard {
  id: string;
  author: string;
  answered: boolean;
  holds_merge: boolean;
  quoted?: string;
}

export interface Evidence {
  /** One that printed what an earlier one did has `same_as` in place of `quoted`. */
  failures: { name: string; url?: string; optional?: boolean; quoted?: string; same_as?: string }[];
  /** Every unresolved thread. Those that did not fit have no `quoted`. */
  threads: { id: string; place: string; outdated: boolean; answered: boolean; quoted?: string }[];
  reviews: (Partial<Heard> & { author: string; state: string })[];
  comments: Heard[];
  /** Whether anything was shortened or left out. */
  is_cut: boolean;
}

export interface Selection {
  all?: boolean;
  /** Only these threads and comments, whole. */
  thread?: readonly string[];
}

/** In characters, but for `logLines`. Together they stay below what Claude Code shows of a command's output. */
const LIMITS = { failures: 8000, threads: 9000, remarks: 5000, text: 1500, logLines: 40 };
/** Logs that repeat each other use up no room, but each is a download. */
const MOST_LOGS_READ = 40;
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
  async within<T>(
    budget: number,
    items: readonly T[],
    quote: (item: T) => Promise<string>,
    most = items.length,
  ): Promise<string[]> {
    const quotes: string[] = [];
    for (const item of items) {
      if (!this.isWhole && (quotes.join('').length >= budget || quotes.length >= most)) break;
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

/** Each text is shown once, however many jobs of a matrix printed it. */
export async function quoteFailures(
  github: GitHub,
  failed: readonly Check[],
  cut = new Cutter(false),
): Promise<Evidence['failures']> {
  const likeness = likenessAmong(failed.map(({ name }) => name));
  const firstWith = new Map<string, Check>();
  const twins = new Map<Check, Check>();
  const earlierWith = (key: string, check: Check): Check | undefined => {
    const first = getOrAdd(firstWith, key, () => check);
    return first === check ? undefined : first;
  };
  const quote = async (check: Check): Promise<string> => {
    const annotations = (await readAnnotations(github, check))
      .toSorted((a, b) => Number(b.level === 'failure') - Number(a.level === 'failure'))
      .map(({ path, line, level, message }) => `${path}:${line} ${level}: ${message}`);
    const log = check.jobId === undefined ? undefined : await readJobLog(github, check.jobId);
    const failure = log ? upToLastError(log) : '';
    const parts = [
      { title: 'Its summary', text: cut.start(check.summary), key: check.summary },
      { title: 'Its annotations', text: cut.start(annotations.join('\n')), key: annotations.join('\n') },
      // Jobs differ in how they set up, so only the end is compared.
      {
        title: 'The end of its log',
        text: failure && cut.end(failure),
        key: lastLines(failure, LIMITS.logLines).join('\n'),
      },
    ]
      .filter(({ text }) => text)
      .map((part) => ({ ...part, key: `${part.title}\n${likeness(part.key)}` }));
    const twin = log ? earlierWith(JSON.stringify(parts.map(({ key }) => key)), check) : undefined;
    if (twin) twins.set(check, twin);
    if (twin) return '';
    const quotes = parts.map(({ title, text, key }) => {
      const earlier = earlierWith(key, check);
      return earlier
        ? `${title}: as for ${JSON.stringify(shownName(earlier.name))}.`
        : quoted(`${title}, written by CI`, text);
    });
    return [...quotes, ...(log || check.isWholeRun ? [] : ['Its log is not available.'])].join('\n');
  };
  const quotes = await cut.within(LIMITS.failures, failed, quote, MOST_LOGS_READ);
  return failed.map((check, index) => {
    const twin = twins.get(check);
    const [name, url] = [shownName(check.name), check.url && shownName(check.url)];
    return { name, url, quoted: quotes[index] || undefined, same_as: twin && shownName(twin.name) };
  });
}

async function quoteComment(
  github: GitHub,
  cut: Cutter,
  { author, editor = author, body, canPush }: Comment & { canPush?: boolean },
): Promise<string> {
  const describe = async (login: string, known?: boolean): Promise<string> => {
    const access = known === undefined ? await accessOf(github, login) : known ? 'write' : 'none';
    if (access === 'unreadable') return `${login}, whose access this token cannot tell`;
    return attribution({ author: login, isTrusted: access === 'write' });
  };
  const edited = editor === author ? '' : `, edited by ${await describe(editor)}`;
  return quoted(`From ${await describe(author, canPush)}${edited}`, cut.start(body));
}

async function quoteThread(github: GitHub, cut: Cutter, { comments }: ReviewThread): Promise<string> {
  const shown = cut.ends(comments);
  const quotes = await Promise.all(shown.map((comment) => quoteComment(github, cut, comment)));
  const gap = comments.length - shown.length;
  return (gap > 0 ? quotes.toSpliced(1, 0, `(${gap} more in between)`) : quotes).join('\n');
}

/** What holds up the merge is always quoted, since the user is asked to overrule it. Of the rest, the newest go first. */
async function quoteRemarks(github: GitHub, cut: Cutter, remarks: readonly Remark[]): Promise<Map<Remark, string>> {
  const quotes = new Map<Remark, string>();
  const quote = async (remark: Remark): Promise<string> => {
    const text = await quoteComment(github, cut, remark);
    quotes.set(remark, text);
    return text;
  };
  const isWeighty = ({ holds, isRequest }: Remark): boolean => holds || isRequest;
  for (const remark of remarks.filter(isWeighty)) await quote(remark);
  const room = Math.max(LIMITS.remarks - [...quotes.values()].join('').length, 1);
  await cut.within(room, remarks.filter((remark) => !isWeighty(remark)).reverse(), quote);
  return quotes;
}

export async function quoteHolds({ work, remarks = [], facts }: Standing): Promise<string[]> {
  const holding = remarks.filter(({ seal }) => facts.remote?.holds?.includes(seal));
  return work.hosting ? [...(await quoteRemarks(work.hosting.github, new Cutter(true), holding)).values()] : [];
}

export async function gatherEvidence(
  standing: Standing,
  { all = false, thread: ids }: Selection = {},
): Promise<Evidence> {
  const { work, pull, ci, checks = [], threads: unresolved = [] } = standing;
  const github = work.hosting?.github;
  if (!github || !pull) return { failures: [], threads: [], reviews: [], comments: [], is_cut: false };
  const cut = new Cutter(all || ids !== undefined);
  const isOptional = ({ name }: Check): boolean => Boolean(ci?.optional.includes(name));
  const failed = (ids ? [] : checks.filter(({ state }) => state === 'failed')).sort(
    (a, b) => Number(isOptional(a)) - Number(isOptional(b)),
  );
  const remarks = (standing.remarks ?? []).filter(({ id }) => ids?.includes(id) ?? true);
  const threads = unresolved
    .filter(({ id }) => ids?.includes(id) ?? true)
    .toSorted((a, b) => Number(isAnswered(a)) - Number(isAnswered(b)));

  const failures = await quoteFailures(github, failed, cut);
  // A failed check is dealt with first, so the threads make room for its log.
  const room = Math.max(LIMITS.threads - failures.map(({ quoted }) => quoted ?? '').join('').length, 1);
  const talks = await cut.within(room, threads, (thread) => quoteThread(github, cut, thread));
  const said = await quoteRemarks(github, cut, remarks);
  const heard = (remark: Remark): Heard => ({
    id: remark.id,
    author: remark.author,
    answered: remark.isAnswered,
    holds_merge: remark.holds,
    quoted: said.get(remark),
  });
  const wordless = ids ? [] : changeRequests(pull).filter(({ body }) => !body.trim());
  return {
    failures: failures.map((failure, index) => ({ ...failure, optional: isOptional(failed[index] as Check) })),
    threads: threads.map((thread, index) => ({
      id: thread.id,
      place: shownName(thread.line ? `${thread.path}:${thread.line}` : thread.path),
      outdated: thread.isOutdated,
      answered: isAnswered(thread),
      quoted: talks[index],
    })),
    reviews: [
      ...wordless.map(({ author, state }) => ({ author, state, quoted: '' })),
      ...remarks.flatMap((remark) => (remark.state ? { ...heard(remark), state: remark.state } : [])),
    ],
    comments: remarks.filter(({ state }) => !state).map(heard),
    is_cut: cut.isCut,
  };
}
