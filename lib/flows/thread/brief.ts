import { count, paragraphs } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { attribution, quoted } from '../../documents/quoting.ts';
import type { Comment } from '../../tracker/tracker.ts';
import type { Target } from './trackers.ts';
import { trustedAssessments } from './trust.ts';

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
    later_comments: comments.length - 1 - (latest ? comments.indexOf(latest) : -1),
  };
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
