import { Refusal } from '../../base/errors.ts';
import { failedAs } from '../../github/client/failures.ts';
import { addComment, findCommentByKey } from '../../github/comments.ts';
import { readPull } from '../../github/pulls.ts';
import { readThreads, replyToThread, resolveThread } from '../../github/reviews.ts';
import { bodyToSend } from '../../github/text.ts';
import type { RepliesInput } from '../../schemas/types.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { refuseLeaks } from '../work/journal.ts';
import { answerTo, conversationOf } from './remarks.ts';
import { requireOpenPull } from './standing.ts';

interface Answered {
  thread: string;
  /** False where this very answer was there already. */
  posted: boolean;
  resolved: boolean;
  /** It answers a comment or a review's summary, which cannot be resolved. */
  is_comment?: true;
}

/** Every reply is checked before any is sent. Run again, it sends only what is missing. */
export async function reply(
  project: Project,
  work: CurrentWork,
  replies: RepliesInput,
  dryRun: boolean,
): Promise<Answered[]> {
  const {
    hosting: { github },
    pull,
  } = await requireOpenPull(work);
  const threads = new Map((await readThreads(github, pull.number)).map((thread) => [thread.id, thread]));
  const others = replies.map(({ thread }) => thread).filter((id) => !threads.has(id));
  const conversation = others.length > 0 ? conversationOf(await readPull(github, pull.number)) : [];
  const remarks = new Map(conversation.map((said) => [said.id, said]));
  const unknown = others.filter((id) => !remarks.has(id));
  const textOf = (id: string, body: string): string => {
    const said = remarks.get(id);
    return said ? answerTo(said, body) : body;
  };
  if (unknown.length > 0)
    throw new Refusal(`#${pull.number} has no such thread or comment, so nothing was sent.`, {
      items: unknown,
      next: 'Take the ids from: pathways pr status',
    });
  for (const { thread, body } of replies) bodyToSend(textOf(thread, body));
  await refuseLeaks(
    project,
    work,
    Object.fromEntries(replies.map(({ thread, body }) => [`The answer to ${thread}`, body])),
  );

  const answered: Answered[] = [];
  for (const { thread: id, body, resolve = true } of replies) {
    const thread = threads.get(id);
    const text = textOf(id, body);
    const key = `reply ${id} ${text.trim()}`;
    const posted = !findCommentByKey(thread?.comments ?? conversation, key);
    if (posted && !dryRun)
      await (thread ? replyToThread(github, id, text, key) : addComment(github, pull.id, text, key));
    let resolved = thread !== undefined && (resolve || thread.isResolved);
    try {
      if (resolved && !thread?.isResolved && !dryRun) await resolveThread(github, id);
    } catch (error) {
      if (!failedAs(error, 'forbidden')) throw error;
      project.warn(`You may not resolve threads in ${github.slug}, so they are left for the reviewer.`);
      resolved = false;
    }
    answered.push({ thread: id, posted, resolved, is_comment: thread ? undefined : true });
  }
  return answered;
}
