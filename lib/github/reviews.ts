import type { GitHub } from './client/connect.ts';
import { listOf, type Page } from './client/pages.ts';
import { change, mutate } from './client/requests.ts';
import { COMMENT, type Comment, type CommentNode, isOwnWrite, toComment } from './comments.ts';
import { queryPull } from './pulls.ts';
import { userId } from './repository.ts';
import { commentToSend, markerFor } from './text.ts';

export interface ReviewThread {
  id: string;
  path: string;
  /** For an outdated thread, the line that it was written on. A thread on a whole file has none. */
  line?: number;
  isResolved: boolean;
  isOutdated: boolean;
  comments: Comment[];
}

interface ThreadNode extends Omit<ReviewThread, 'line' | 'comments'> {
  line: number | null;
  originalLine: number | null;
  comments: Page<CommentNode>;
}

const REPLIES = listOf<CommentNode>(['PullRequestReviewThread'], 'comments', COMMENT);
const THREADS = listOf<ThreadNode>(
  ['PullRequest'],
  'reviewThreads',
  `id path line originalLine isResolved isOutdated ${REPLIES.firstPage}`,
);

export async function readThreads(github: GitHub, number: number): Promise<ReviewThread[]> {
  type Node = { id: string; reviewThreads: Page<ThreadNode> };
  const pull = await queryPull<Node>(github, 'ReadThreads', number, `id ${THREADS.firstPage}`);
  const threads = await THREADS.all(github, pull.id, pull.reviewThreads);
  return Promise.all(
    threads.map(async ({ line, originalLine, comments, ...thread }) => ({
      ...thread,
      line: line ?? originalLine ?? undefined,
      comments: (await REPLIES.all(github, thread.id, comments)).map(toComment),
    })),
  );
}

/** If the viewer has replied there with `key`, gives that reply instead. */
export async function replyToThread(github: GitHub, threadId: string, body: string, key?: string): Promise<Comment> {
  const marker = markerFor(key);
  const input = { pullRequestReviewThreadId: threadId, body: commentToSend(body, marker) };
  const find = async (): Promise<CommentNode | undefined> =>
    (await REPLIES.all(github, threadId)).find((reply) => isOwnWrite(reply, marker));
  const earlier = key === undefined ? undefined : await find();
  const select = `comment { ${COMMENT} }`;
  return toComment(
    earlier ?? (await mutate(github, { field: 'addPullRequestReviewThreadReply', input, select, find })),
  );
}

export const resolveThread = (github: GitHub, threadId: string): Promise<void> =>
  change(github, 'resolveReviewThread', { threadId });

/** Adds to the requested reviewers. Apps are named `name[bot]`, and teams `org/team`. */
export async function requestReviews(github: GitHub, pullRequestId: string, logins: readonly string[]): Promise<void> {
  const botLogins = logins.filter((login) => login.endsWith('[bot]'));
  const teamSlugs = logins.filter((login) => login.includes('/'));
  const users = logins.filter((login) => !botLogins.includes(login) && !teamSlugs.includes(login));
  // Older servers lack the mutation that takes names, so people are asked for by id.
  const userIds = await Promise.all(users.map((login) => userId(github, login)));
  if (userIds.length) await change(github, 'requestReviews', { pullRequestId, userIds, union: true });
  if (users.length < logins.length) {
    await change(github, 'requestReviewsByLogin', { pullRequestId, botLogins, teamSlugs, union: true });
  }
}
