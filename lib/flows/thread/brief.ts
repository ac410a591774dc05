import { paragraphs } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { attribution, quoted } from '../../documents/quoting.ts';
import { describeComments, fitComments, type PeoplesComment, type Remarks } from '../../documents/thread/comments.ts';
import { isBookkeeping } from '../../documents/thread/progress.ts';
import type { Comment, Thread, Tracker } from '../../tracker/tracker.ts';
import type { Target } from './trackers.ts';
import { isTrusted, trustedAssessments } from './trust.ts';

export interface Brief extends Remarks {
  pid: string;
  title: string;
  url: string;
  state: 'open' | 'closed';
  body: string;
  author: string;
  author_can_write: boolean;
  assessment: Pick<Comment, 'url' | 'author' | 'body'> | null;
  /** How many comments were posted since that assessment. */
  later_comments: number;
}

/** Characters for people's comments. */
const ROOM = 10_000;

interface Reach {
  room?: number;
  /** Also the comments that came before the latest assessment. */
  isWholeThread?: boolean;
}

export const briefOf = async ({ tracker, pid }: Target, reach?: Reach): Promise<Brief> =>
  briefOfThread(tracker, await tracker.read(pid.number), reach);

export async function briefOfThread(
  tracker: Tracker,
  thread: Thread,
  { room = ROOM, isWholeThread = false }: Reach = {},
): Promise<Brief> {
  const { pid, title, url, isOpen, body, comments, author } = thread;
  const assessments = await trustedAssessments(tracker, thread);
  const latest = assessments.at(-1);
  const later = comments.slice(latest ? comments.indexOf(latest) + 1 : 0);
  const isPeoples = (comment: Comment): boolean => !isBookkeeping(comment.body) && !assessments.includes(comment);
  const said = await withAccess(tracker, (isWholeThread ? comments : later).filter(isPeoples));
  return {
    pid: formatPid(pid),
    title,
    url,
    state: isOpen ? 'open' : 'closed',
    body,
    author,
    author_can_write: await tracker.canWrite(author),
    assessment: latest ? { url: latest.url, author: latest.author, body: latest.body } : null,
    later_comments: later.filter(isPeoples).length,
    ...fitComments(said, room, `pathways issue body ${formatPid(pid)} --comments`),
  };
}

async function withAccess(tracker: Tracker, comments: readonly Comment[]): Promise<PeoplesComment[]> {
  const found: PeoplesComment[] = [];
  for (const comment of comments) {
    const { url, author, body } = comment;
    found.push({ url, author, body, author_can_write: await isTrusted(tracker, comment) });
  }
  return found;
}

export function briefAsText(brief: Brief): string {
  const { pid, title, url, state, body, author, author_can_write, assessment } = brief;
  return paragraphs(
    `${pid} (${state}) ${url}`,
    quoted(
      `Title and body, opened by ${attribution({ author, isTrusted: author_can_write })}`,
      `# ${title}\n\n${body}`,
    ),
    assessment
      ? quoted(`Latest assessment, by ${attribution({ author: assessment.author, isTrusted: true })}`, assessment.body)
      : 'There is no assessment yet.',
    describeComments(brief),
  );
}
