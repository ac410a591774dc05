import { toLf } from '../base/text.ts';
import { mentionsIn } from '../documents/mentions.ts';
import type { GitHub } from './client/connect.ts';
import { query } from './client/requests.ts';
import { type Revision, revisionToSend } from './text.ts';

const READ_BODY = `query ReadBodyAsStored($id: ID!) {
  node(id: $id) { ... on Issue { body } ... on PullRequest { body } }
}`;

/** A revision of an issue or a pull request. Mentions that people made in its body stay: they have notified already. */
export async function revisionOf(github: GitHub, id: string, revision: Revision, marker?: string): Promise<Revision> {
  const silent = revisionToSend(revision, marker);
  if (mentionsIn(toLf(revision.body ?? '')).length === 0) return silent;
  const { node } = await query<{ node: { body: string } | null }>(github, READ_BODY, { id });
  const made = new Set(mentionsIn(toLf(node?.body ?? '')).map(({ name }) => name));
  return revisionToSend(revision, marker, ({ name }) => made.has(name));
}
