import { ACTOR, type Actor, loginOf } from './actors.ts';
import type { GitHub } from './client/connect.ts';
import { listOf } from './client/pages.ts';
import { change, mutate } from './client/requests.ts';
import { bodyToSend, commentToSend, type Marked, markerFor, unmark } from './text.ts';

export interface Comment extends Marked {
  id: string;
  url: string;
  author: string;
  /** Who last changed it, if anyone did. */
  editor?: string;
  createdAt: string;
  viewerDidAuthor: boolean;
}

export interface CommentNode extends Omit<Comment, 'author' | 'editor' | 'marker'> {
  author: Actor;
  editor: Actor;
}

export const COMMENT = `id url body createdAt viewerDidAuthor author ${ACTOR} editor ${ACTOR}`;
export const COMMENTS = listOf<CommentNode>(['Issue', 'PullRequest'], 'comments', COMMENT);

export const toComment = ({ body, author, editor, ...rest }: CommentNode): Comment => ({
  ...rest,
  ...unmark(body),
  author: loginOf(author),
  editor: editor ? loginOf(editor) : undefined,
});

/** Anyone can copy a marker, so it counts only in what the viewer wrote. */
export const isOwnWrite = (node: { body: string; viewerDidAuthor: boolean }, marker: string): boolean =>
  node.viewerDidAuthor && node.body.includes(marker);

export const findCommentByKey = (comments: readonly Comment[], key: string): Comment | undefined =>
  comments.find(({ viewerDidAuthor, marker }) => viewerDidAuthor && marker === markerFor(key));

/** Comments on an issue or a pull request. If the viewer has commented there with `key`, gives that comment instead. */
export async function addComment(
  github: GitHub,
  subjectId: string,
  body: string,
  key?: string,
  toSend = commentToSend,
): Promise<Comment> {
  const marker = markerFor(key);
  const input = { subjectId, body: toSend(body, marker) };
  const find = async (): Promise<{ node: CommentNode } | undefined> => {
    const node = (await COMMENTS.all(github, subjectId)).find((comment) => isOwnWrite(comment, marker));
    return node && { node };
  };
  const earlier = key === undefined ? undefined : await find();
  const select = `commentEdge { node { ${COMMENT} } }`;
  return toComment((earlier ?? (await mutate(github, { field: 'addComment', input, select, find }))).node);
}

export async function updateComment(
  github: GitHub,
  { id, marker }: Pick<Comment, 'id' | 'marker'>,
  body: string,
): Promise<void> {
  await change(github, 'updateIssueComment', { id, body: bodyToSend(body, marker) });
}
