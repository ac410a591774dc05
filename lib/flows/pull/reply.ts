import { Refusal } from '../../base/errors.ts';
import { findCommentByKey } from '../../github/comments.ts';
import { readThreads, replyToThread, resolveThread } from '../../github/reviews.ts';
import { bodyToSend } from '../../github/text.ts';
import type { RepliesInput } from '../../schemas/types.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { refuseLeaks } from '../work/journal.ts';
import { requireOpenPull } from './standing.ts';

interface Answered {
  thread: string;
  /** False where this very answer was there already. */
  posted: boolean;
  resolved: boolean;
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
  const unknown = replies.map(({ thread }) => thread).filter((id) => !threads.has(id));
  if (unknown.length > 0)
    throw new Refusal(`#${pull.number} has no such thread, so nothing was sent.`, {
      items: unknown,
      next: 'Take the ids from: pathways pr status',
    });
  for (const { body } of replies) bodyToSend(body);
  await refuseLeaks(
    project,
    work,
    Object.fromEntries(replies.map(({ thread, body }) => [`The answer to ${thread}`, body])),
  );

  const answered: Answered[] = [];
  for (const { thread: id, body, resolve = true } of replies) {
    const { comments = [], isResolved = false } = threads.get(id) ?? {};
    const key = `reply ${id} ${body.trim()}`;
    const posted = !findCommentByKey(comments, key);
    if (posted && !dryRun) await replyToThread(github, id, body, key);
    if (resolve && !isResolved && !dryRun) await resolveThread(github, id);
    answered.push({ thread: id, posted, resolved: resolve || isResolved });
  }
  return answered;
}
