import { parseAssessment } from '../../documents/thread/assessment.ts';
import type { Comment, Thread, Tracker } from '../../tracker/tracker.ts';

/** A comment is as trustworthy as the least of those who wrote it. */
export async function isTrusted(tracker: Tracker, { author, editor = author }: Comment): Promise<boolean> {
  return (await tracker.canWrite(author)) && (editor === author || tracker.canWrite(editor));
}

/** Access is looked up for the authors of assessments alone, since each look-up is a request. */
export async function trustedAssessments(
  tracker: Tracker,
  { comments }: Thread,
  onUntrusted?: (comment: Comment) => void,
): Promise<Comment[]> {
  const trusted: Comment[] = [];
  for (const comment of comments.filter(({ body }) => parseAssessment(body))) {
    if (await isTrusted(tracker, comment)) trusted.push(comment);
    else onUntrusted?.(comment);
  }
  return trusted;
}
