import { count, paragraphs } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { attribution, quoted } from '../../documents/quoting.ts';
import { isBookkeeping } from '../../documents/thread/progress.ts';
import type { Comment, Thread, Tracker } from '../../tracker/tracker.ts';
import type { Target } from './trackers.ts';
import { isTrusted, trustedAssessments } from './trust.ts';

export interface Brief {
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

export async function briefOf({ tracker, pid }: Target): Promise<Brief> {
  const thread = await tracker.read(pid.number);
  const { title, url, isOpen, body, comments, author } = thread;
  const latest = (await trustedAssessments(tracker, thread)).at(-1);
  return {
    pid: formatPid(pid),
    title,
    url,
    state: isOpen ? 'open' : 'closed',
    body,
    author,
    author_can_write: await tracker.canWrite(author),
    assessment: latest ? { url: latest.url, author: latest.author, body: latest.body } : null,
    later_comments: comments.slice(latest ? comments.indexOf(latest) + 1 : 0).filter(({ body }) => !isBookkeeping(body))
      .length,
  };
}

export interface PeoplesComment extends Pick<Comment, 'url' | 'author' | 'body'> {
  author_can_write: boolean;
}

/** All but Pathways' own: claims, checklists and the assessments that count. */
export async function peoplesComments(tracker: Tracker, thread: Thread): Promise<PeoplesComment[]> {
  const assessments = await trustedAssessments(tracker, thread);
  const found: PeoplesComment[] = [];
  for (const comment of thread.comments.filter((each) => !isBookkeeping(each.body) && !assessments.includes(each))) {
    const { url, author, body } = comment;
    found.push({ url, author, body, author_can_write: await isTrusted(tracker, comment) });
  }
  return found;
}

export function briefAsText({
  pid,
  title,
  url,
  state,
  body,
  author,
  author_can_write,
  assessment,
  later_comments,
}: Brief): string {
  return paragraphs(
    `${pid} (${state}) ${url}`,
    quoted(
      `Title and body, opened by ${attribution({ author, isTrusted: author_can_write })}`,
      `# ${title}\n\n${body}`,
    ),
    assessment
      ? quoted(`Latest assessment, by ${attribution({ author: assessment.author, isTrusted: true })}`, assessment.body)
      : 'There is no assessment yet.',
    later_comments > 0 &&
      `${count(later_comments, 'comment')} not shown here. To read them: pathways issue body ${pid} --comments`,
  );
}
