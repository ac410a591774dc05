import { ACTOR, type Actor, loginOf } from './actors.ts';
import type { GitHub } from './client/connect.ts';
import { failedAs, GitHubRefusal } from './client/failures.ts';
import { collect, listOf, PAGE_INFO, PAGE_SIZE, type Page } from './client/pages.ts';
import { change, mutate, queryRepository } from './client/requests.ts';
import { COMMENTS, type Comment, type CommentNode, isOwnWrite, toComment } from './comments.ts';
import { LABELS, type Labelled, labelIds, labelsOf } from './labels.ts';
import { readRepository, userId } from './repository.ts';
import { revisionOf } from './revisions.ts';
import { bodyToSend, type Marked, markerFor, type Revision, titleToSend, unmark } from './text.ts';

export type IssueState = 'open' | 'closed';

export interface IssueText extends Marked {
  id: string;
  number: number;
  title: string;
}

export interface IssueSummary extends IssueText {
  url: string;
  state: IssueState;
  author: string;
  labels: string[];
  assignees: string[];
}

export interface Issue extends IssueSummary {
  /** Oldest first. */
  comments: Comment[];
}

interface SummaryNode extends Labelled, Pick<IssueSummary, 'number' | 'url' | 'title' | 'body'> {
  state: string;
  author: Actor;
  assignees: Page<{ login: string }>;
}

const ASSIGNEES = listOf<{ login: string }>(['Issue'], 'assignees', 'login');
const SUMMARY = `id number url title body state author ${ACTOR} ${LABELS.firstPage} ${ASSIGNEES.firstPage}`;
const NEWEST_FIRST = 'orderBy: { field: CREATED_AT, direction: DESC }';
/** How many of the viewer's newest issues are searched for a key. */
const KEY_HORIZON = 300;

export const stateOf = (state: string): IssueState => (state === 'OPEN' ? 'open' : 'closed');

async function toSummary(github: GitHub, node: SummaryNode): Promise<IssueSummary> {
  const { id, number, url, title } = node;
  return {
    id,
    number,
    url,
    title,
    ...unmark(node.body),
    state: stateOf(node.state),
    author: loginOf(node.author),
    labels: await labelsOf(github, node),
    assignees: (await ASSIGNEES.all(github, id, node.assignees)).map(({ login }) => login),
  };
}

/** Selects `fields` of one issue, or says why there is none. */
export async function queryIssue<T>(github: GitHub, operation: string, number: number, fields: string): Promise<T> {
  const selection = `found: issueOrPullRequest(number: $number) { __typename ... on Issue { ${fields} } }`;
  type Reply = { found: T & { __typename: string } };
  const { found } = await queryRepository<Reply>(github, `${operation}($number: Int!)`, selection, { number }).catch(
    (error) => {
      if (!failedAs(error, 'not-found') || /to a Repository/.test(String(error))) throw error;
      throw new GitHubRefusal('not-found', `${github.slug} has no issue #${number}.`, { next: 'Check the number.' });
    },
  );
  if (found.__typename === 'Issue') return found;
  throw new GitHubRefusal('not-found', `#${number} in ${github.slug} is a pull request, not an issue.`, {
    next: 'Give the number of an issue.',
  });
}

export async function readIssue(github: GitHub, number: number): Promise<Issue> {
  type Node = SummaryNode & { comments: Page<CommentNode> };
  const node = await queryIssue<Node>(github, 'ReadIssue', number, `${SUMMARY} ${COMMENTS.firstPage}`);
  const comments = await COMMENTS.all(github, node.id, node.comments);
  return { ...(await toSummary(github, node)), comments: comments.map(toComment) };
}

/** The cheap read to make just before a write. */
export async function readIssueBody(github: GitHub, number: number): Promise<IssueText> {
  const { id, title, body } = await queryIssue<IssueText>(github, 'ReadIssueBody', number, 'id title body');
  return { id, number, title, ...unmark(body) };
}

interface EarlierBody {
  body: string;
  editor: string;
  editedAt: string;
}

type EditNode = { diff: string | null; editedAt: string; editor: Actor };
const EDITS = listOf<EditNode>(['Issue'], 'userContentEdits', `diff editedAt editor ${ACTOR}`);

/** Every saved version of the body, newest first, so the current one leads. An issue that was never edited has none. */
export async function earlierBodies(github: GitHub, number: number): Promise<EarlierBody[]> {
  type Node = { id: string; userContentEdits: Page<EditNode> | null };
  const { id, userContentEdits } = await queryIssue<Node>(github, 'EarlierBodies', number, `id ${EDITS.firstPage}`);
  return (await EDITS.all(github, id, userContentEdits)).flatMap(({ diff, editedAt, editor }) =>
    diff === null ? [] : { body: unmark(diff).body, editor: loginOf(editor), editedAt },
  );
}

function issuesMatching<T>(
  github: GitHub,
  operation: string,
  filter: object,
  fields: string,
  limit?: number,
): Promise<T[]> {
  const signature = `${operation}($filter: IssueFilters, $after: String)`;
  const size = Math.min(PAGE_SIZE, Math.max(1, limit ?? PAGE_SIZE));
  const selection = `issues(first: ${size}, after: $after, filterBy: $filter, ${NEWEST_FIRST}) { nodes { ${fields} } ${PAGE_INFO} }`;
  return collect(
    async (after) =>
      (await queryRepository<{ issues: Page<T> }>(github, signature, selection, { filter, after })).issues,
    limit,
  );
}

export interface IssueFilter {
  state?: IssueState | 'all';
  /** An issue needs any one of them. */
  labels?: readonly string[];
  limit?: number;
}

/** Newest first. */
export async function listIssues(
  github: GitHub,
  { state = 'open', labels, limit }: IssueFilter = {},
): Promise<IssueSummary[]> {
  const filter = {
    states: state === 'all' ? undefined : [state.toUpperCase()],
    labels: labels?.length ? labels : undefined,
  };
  const nodes = await issuesMatching<SummaryNode>(github, 'ListIssues', filter, SUMMARY, limit);
  return Promise.all(nodes.map((node) => toSummary(github, node)));
}

// Search lags behind writes, so this lists instead.
async function findMarked(github: GitHub, marker: string): Promise<SummaryNode | undefined> {
  const filter = { createdBy: (await readRepository(github)).viewer.login };
  type Node = { number: number; body: string; viewerDidAuthor: boolean };
  const own = await issuesMatching<Node>(github, 'FindIssue', filter, 'number body viewerDidAuthor', KEY_HORIZON);
  const found = own.find((issue) => isOwnWrite(issue, marker));
  return found && queryIssue<SummaryNode>(github, 'ReadIssueSummary', found.number, SUMMARY);
}

interface NewIssue {
  title: string;
  body: string;
  /** They must exist. */
  labels?: readonly string[];
  /** If the viewer has created an issue with this key, in any process, that issue is given instead. */
  key?: string;
}

export async function createIssue(github: GitHub, { title, body, labels = [], key }: NewIssue): Promise<IssueSummary> {
  const marker = markerFor(key);
  const text = { title: titleToSend(title), body: bodyToSend(body, marker) };
  const find = (): Promise<SummaryNode | undefined> => findMarked(github, marker);
  const earlier = key === undefined ? undefined : await find();
  if (earlier) return toSummary(github, earlier);
  const input = { repositoryId: (await readRepository(github)).id, ...text, labelIds: await labelIds(github, labels) };
  return toSummary(github, await mutate(github, { field: 'createIssue', input, select: `issue { ${SUMMARY} }`, find }));
}

/** GitHub cannot make this conditional: read just before, and see `earlierBodies` for what came between. */
export async function updateIssue(
  github: GitHub,
  { id, number, marker }: Pick<IssueText, 'id' | 'number' | 'marker'>,
  revision: Revision,
): Promise<void> {
  const text = await revisionOf(github, id, revision, marker);
  await change(github, 'updateIssue', { id, ...text }, async () => {
    const now = await readIssueBody(github, number);
    const body = text.body === undefined ? now.body : unmark(text.body).body;
    if (now.title !== (text.title ?? now.title)) return false;
    if (now.body === body) return true;
    // If a person saved just after our write landed, repeating it would erase their edit.
    const [latest, previous] = await earlierBodies(github, number);
    return previous?.body === body && latest?.editor !== (await readRepository(github)).viewer.login;
  });
}

export const closeIssue = (
  github: GitHub,
  issueId: string,
  reason: 'completed' | 'not_planned' = 'completed',
): Promise<void> => change(github, 'closeIssue', { issueId, stateReason: reason.toUpperCase() });

/** Adds to the assignees of an issue or a pull request: these users, or else the viewer. */
export async function assign(github: GitHub, assignableId: string, logins?: readonly string[]): Promise<void> {
  const assigneeIds = logins
    ? await Promise.all(logins.map((login) => userId(github, login)))
    : [(await readRepository(github)).viewer.id];
  await change(github, 'addAssigneesToAssignable', { assignableId, assigneeIds });
}
