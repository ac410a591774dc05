// What a comment alone does not say: how its author stands to the repository, and who gave it a thumbs-up.
import { ACTOR, type Actor, loginOf } from './actors.ts';
import type { GitHub } from './client/connect.ts';
import { PAGE_SIZE } from './client/pages.ts';
import { query } from './client/requests.ts';

/** For a token that may not ask about permissions. An association is not one, but a stranger has none of these. */
export async function isByInsider(github: GitHub, id: string): Promise<boolean> {
  const document = 'query ReadAssociation($id: ID!) { node(id: $id) { ... on Comment { authorAssociation } } }';
  type Reply = { node: { authorAssociation?: string } | null };
  const { node } = await query<Reply>(github, document, { id }, /^node$/);
  return ['OWNER', 'MEMBER', 'COLLABORATOR'].includes(node?.authorAssociation ?? 'MEMBER');
}

/** On a comment, or on a pull request's description. */
export async function thumbsUp(github: GitHub, id: string): Promise<{ author: string; createdAt: string }[]> {
  const document = `query ReadThumbs($id: ID!) { node(id: $id) { ... on Reactable {
    reactions(content: THUMBS_UP, first: ${PAGE_SIZE}) { nodes { content createdAt user ${ACTOR} } }
  } } }`;
  type Reaction = { content: string; createdAt: string; user: Actor } | null;
  const { node } = await query<{ node: { reactions?: { nodes: Reaction[] } } | null }>(
    github,
    document,
    { id },
    /^node$/,
  );
  return (node?.reactions?.nodes ?? []).flatMap((reaction) =>
    reaction?.content === 'THUMBS_UP' ? { author: loginOf(reaction.user), createdAt: reaction.createdAt } : [],
  );
}
