import { shortHash } from '../base/text.ts';
import { ACTOR, type Actor, loginOf } from './actors.ts';
import type { GitHub, RepositoryName } from './client/connect.ts';
import { GitHubRefusal, saidBy, unless } from './client/failures.ts';
import { collect, listOf, PAGE_INFO, PAGE_SIZE, type Page } from './client/pages.ts';
import { backOff, change, mutate, queryRepository } from './client/requests.ts';
import { COMMENTS, type Comment, type CommentNode, toComment } from './comments.ts';
import { LABELS, type Labelled, labelsOf } from './labels.ts';
import { type MergeMethod, readRepository } from './repository.ts';
import { revisionOf } from './revisions.ts';
import { bodyToSend, type Revision, titleToSend, unmark } from './text.ts';

export interface PullSummary {
  id: string;
  number: number;
  url: string;
  title: string;
  body: string;
  state: 'open' | 'closed' | 'merged';
  isDraft: boolean;
  base: string;
  head: string;
  headOid: string;
  author: string;
  labels: string[];
}

export interface Review {
  author: string;
  state: 'APPROVED' | 'CHANGES_REQUESTED' | 'COMMENTED' | 'DISMISSED' | 'PENDING';
  commitOid?: string;
  submittedAt?: string;
  body: string;
  canPush: boolean;
}

/** The text of a review, which stands in the conversation like a comment. */
export interface Summary extends Comment, Pick<Review, 'state' | 'canPush'> {}

export interface Pull extends PullSummary {
  mergeable: 'MERGEABLE' | 'CONFLICTING' | 'UNKNOWN';
  mergeStateStatus: 'BEHIND' | 'BLOCKED' | 'CLEAN' | 'DIRTY' | 'DRAFT' | 'HAS_HOOKS' | 'UNKNOWN' | 'UNSTABLE';
  /** Absent where the base branch requires no review. */
  reviewDecision?: 'APPROVED' | 'CHANGES_REQUESTED' | 'REVIEW_REQUIRED';
  /** Oldest first. */
  reviews: Review[];
  summaries: Summary[];
  /** Logins, and teams as `org/team` where the token may read their names. */
  requestedReviewers: string[];
  comments: Comment[];
}

type HeadRepository = Omit<RepositoryName, 'host'>;

interface SummaryNode extends Labelled, Omit<PullSummary, 'state' | 'author' | 'labels'> {
  state: string;
  author: Actor;
  headRepository: { id: string } | null;
}

interface ReviewNode extends Pick<Review, 'state' | 'body' | 'canPush'> {
  id: string;
  fullDatabaseId: string | null;
  viewerDidAuthor: boolean;
  author: Actor;
  editor: Actor;
  commit: { oid: string } | null;
  submittedAt: string | null;
}

interface PullNode extends SummaryNode, Pick<Pull, 'mergeable' | 'mergeStateStatus'> {
  reviewDecision: Pull['reviewDecision'] | null;
  reviews: Page<ReviewNode> | null;
  reviewRequests: Page<{ reviewer: Actor }> | null;
  comments: Page<CommentNode>;
}

const SUMMARY = `id number url title body state isDraft base: baseRefName head: headRefName headOid: headRefOid
  headRepository { id } author ${ACTOR} ${LABELS.firstPage}`;
const REVIEWS = listOf<ReviewNode>(
  ['PullRequest'],
  'reviews',
  `id fullDatabaseId state body submittedAt viewerDidAuthor canPush: authorCanPushToRepository commit { oid }
  author ${ACTOR} editor ${ACTOR}`,
);
const REQUESTS = listOf<{ reviewer: Actor }>(
  ['PullRequest'],
  'reviewRequests',
  'reviewer: requestedReviewer { __typename ... on User { login } ... on Bot { login } }',
);
// Without the scope read:org, GitHub refuses the whole of a query that names any field of a team.
const TEAMS = `reviewRequests(first: ${PAGE_SIZE}) {
  nodes { reviewer: requestedReviewer { __typename ... on Team { login: combinedSlug } } }
}`;
const MERGEABILITY_ASKS = 3;

async function toSummary(github: GitHub, node: SummaryNode): Promise<PullSummary> {
  const { id, number, url, title, isDraft, base, head, headOid } = node;
  const state = node.state.toLowerCase() as PullSummary['state'];
  const [body, author, labels] = [unmark(node.body).body, loginOf(node.author), await labelsOf(github, node)];
  return { id, number, url, title, body, state, isDraft, base, head, headOid, author, labels };
}

export async function queryPull<T>(github: GitHub, operation: string, number: number, fields: string): Promise<T> {
  const selection = `pullRequest(number: $number) { ${fields} }`;
  // A token that may not read the organisation's teams is denied those among the reviewers.
  const reply = await queryRepository<{ pullRequest: T }>(
    github,
    `${operation}($number: Int!)`,
    selection,
    { number },
    /^reviewer$/,
  );
  return reply.pullRequest;
}

/** Newest first. The branch's name alone would also match strangers' forks. */
async function pullsFrom(github: GitHub, head: string, headRepo?: HeadRepository): Promise<SummaryNode[]> {
  const { id } = await readRepository(github, headRepo);
  const fields = `page: pullRequests(headRefName: $head, first: ${PAGE_SIZE}, after: $after,
    orderBy: { field: CREATED_AT, direction: DESC }) { nodes { ${SUMMARY} } ${PAGE_INFO} }`;
  const signature = 'FindPull($head: String!, $after: String)';
  const pulls = await collect(
    async (after) =>
      (await queryRepository<{ page: Page<SummaryNode> }>(github, signature, fields, { head, after })).page,
  );
  return pulls.filter(({ headRepository }) => headRepository?.id === id);
}

/** The branch's open pull request, or else its newest. `headRepo` is the fork that holds the branch, if one does. */
export async function findPull(
  github: GitHub,
  head: string,
  headRepo?: HeadRepository,
): Promise<PullSummary | undefined> {
  const pulls = await pullsFrom(github, head, headRepo);
  const node = pulls.find(({ state }) => state === 'OPEN') ?? pulls[0];
  return node && toSummary(github, node);
}

/** Newest first. `isOwn` tells those from `headRepo` apart from strangers' forks. */
export async function listOpenPulls(
  github: GitHub,
  headRepo?: HeadRepository,
): Promise<(PullSummary & { isOwn: boolean })[]> {
  const { id } = await readRepository(github, headRepo);
  const fields = `page: pullRequests(states: [OPEN], first: ${PAGE_SIZE}, after: $after,
    orderBy: { field: CREATED_AT, direction: DESC }) { nodes { ${SUMMARY} } ${PAGE_INFO} }`;
  const nodes = await collect(
    async (after) =>
      (await queryRepository<{ page: Page<SummaryNode> }>(github, 'ListPulls($after: String)', fields, { after })).page,
  );
  return Promise.all(
    nodes.map(async (node) => ({ ...(await toSummary(github, node)), isOwn: node.headRepository?.id === id })),
  );
}

export async function readPull(github: GitHub, number: number): Promise<Pull> {
  const fields = `${SUMMARY} mergeable mergeStateStatus reviewDecision
    ${REVIEWS.firstPage} ${REQUESTS.firstPage} ${COMMENTS.firstPage}`;
  const read = (): Promise<PullNode> => queryPull<PullNode>(github, 'ReadPull', number, fields);
  let node = await read();
  // GitHub works out mergeability in the background, once it has been asked.
  for (let asked = 1; asked < MERGEABILITY_ASKS && node.state === 'OPEN' && node.mergeable === 'UNKNOWN'; asked++) {
    node = await backOff(github, asked).then(read);
  }
  const requests = await REQUESTS.all(github, node.id, node.reviewRequests);
  if (requests.some(({ reviewer }) => reviewer?.__typename === 'Team')) {
    const teams = await unless(['forbidden'], queryPull<PullNode>(github, 'ReadTeams', number, TEAMS));
    requests.push(...(teams?.reviewRequests?.nodes ?? []).filter((request) => request !== null));
  }
  const reviews = await REVIEWS.all(github, node.id, node.reviews);
  return {
    ...(await toSummary(github, node)),
    mergeable: node.mergeable,
    mergeStateStatus: node.mergeStateStatus,
    reviewDecision: node.reviewDecision ?? undefined,
    reviews: reviews.map(toReview),
    summaries: reviews
      .filter(({ body, state }) => body.trim() && state !== 'PENDING')
      .map((review) => summaryOfReview(node.url, review)),
    requestedReviewers: requests.flatMap(({ reviewer }) => (reviewer?.login ? loginOf(reviewer) : [])),
    comments: (await COMMENTS.all(github, node.id, node.comments)).map(toComment),
  };
}

const toReview = ({ author, state, commit, submittedAt, body, canPush }: ReviewNode): Review => ({
  author: loginOf(author),
  state,
  commitOid: commit?.oid,
  submittedAt: submittedAt ?? undefined,
  body: unmark(body).body,
  canPush,
});

function summaryOfReview(pullUrl: string, review: ReviewNode): Summary {
  const { id, fullDatabaseId, body, author, editor, viewerDidAuthor, submittedAt, state, canPush } = review;
  const url = fullDatabaseId ? `${pullUrl}#pullrequestreview-${fullDatabaseId}` : pullUrl;
  return {
    ...toComment({ id, url, body, author, editor, viewerDidAuthor, createdAt: submittedAt ?? '' }),
    state,
    canPush,
  };
}

interface NewPull {
  base: string;
  head: string;
  headRepo?: HeadRepository;
  title: string;
  body: string;
  draft?: boolean;
}

/**
 * GitHub allows one open pull request from a head to a base, so that pair is the key: if one is open, it is given instead.
 * Where drafts are refused an ordinary one is opened, which `isDraft` shows.
 */
export async function createPull(github: GitHub, pull: NewPull): Promise<PullSummary> {
  const { base, head, headRepo, draft = false } = pull;
  const text = { title: titleToSend(pull.title), body: bodyToSend(pull.body) };
  const [target, source] = [await readRepository(github), await readRepository(github, headRepo)];
  const from =
    source.id === target.id
      ? { headRefName: head }
      : { headRefName: `${source.slug.split('/')[0]}:${head}`, headRepositoryId: source.id };
  const input = { repositoryId: target.id, baseRefName: base, ...from, ...text, draft };
  const find = async (): Promise<SummaryNode | undefined> =>
    (await pullsFrom(github, head, headRepo)).find((node) => node.state === 'OPEN' && node.base === base);
  try {
    return await toSummary(
      github,
      await mutate(github, { field: 'createPullRequest', input, select: `pullRequest { ${SUMMARY} }`, find }),
    );
  } catch (error) {
    if (draft && saidBy(error, /draft pull requests are not/i)) return createPull(github, { ...pull, draft: false });
    const open = saidBy(error, /already exists/i) && (await find());
    if (open) return toSummary(github, open);
    const refusal = (fact: string, next: string): GitHubRefusal => new GitHubRefusal('rejected', fact, { next });
    const push = 'Push it, then run the command again.';
    // Both are called blank when either branch is missing, so the more exact complaint goes first.
    if (saidBy(error, /Base ref must be a branch/i)) throw refusal(`${target.slug} has no branch ${base}.`, push);
    if (saidBy(error, /Head sha can't be blank/i)) throw refusal(`${source.slug} has no branch ${head}.`, push);
    if (!saidBy(error, /No commits between/i)) throw error;
    throw refusal(
      `On GitHub, ${head} has no commit that ${base} lacks.`,
      'Commit and push, then run the command again.',
    );
  }
}

export async function updatePull(
  github: GitHub,
  pullRequestId: string,
  revision: Revision & { base?: string },
): Promise<void> {
  const text = await revisionOf(github, pullRequestId, revision);
  await change(github, 'updatePullRequest', { pullRequestId, ...text, baseRefName: revision.base });
}

type PullName = Pick<PullSummary, 'id' | 'number'>;
type Progress = Pick<SummaryNode, 'state' | 'isDraft' | 'headOid'>;

const progressOf = (github: GitHub, number: number): Promise<Progress> =>
  queryPull(github, 'ReadPullState', number, 'state isDraft headOid: headRefOid');

export async function markReady(github: GitHub, { id, number }: PullName): Promise<void> {
  const isReady = async (): Promise<boolean> => !(await progressOf(github, number)).isDraft;
  if (!(await isReady())) await change(github, 'markPullRequestReadyForReview', { pullRequestId: id }, isReady);
}

export async function closePull(github: GitHub, { id, number }: PullName): Promise<void> {
  const isClosed = async (): Promise<boolean> => (await progressOf(github, number)).state === 'CLOSED';
  await change(github, 'closePullRequest', { pullRequestId: id }, isClosed);
}

export interface Merge {
  /** The commit that was checked. If the branch has moved on, nothing is merged. */
  expectedHeadOid: string;
  method: MergeMethod;
  headline?: string;
  body?: string;
}

export async function mergePull(github: GitHub, { id, number }: PullName, merge: Merge): Promise<void> {
  const { expectedHeadOid, method, headline: commitHeadline, body: commitBody } = merge;
  const input = { pullRequestId: id, expectedHeadOid, mergeMethod: method.toUpperCase(), commitHeadline, commitBody };
  const isMerged = async (): Promise<boolean> => {
    const { state, headOid } = await progressOf(github, number);
    return state === 'MERGED' && headOid === expectedHeadOid;
  };
  try {
    await change(github, 'mergePullRequest', input, isMerged);
  } catch (error) {
    // Someone else may have merged it in the same moment.
    if (saidBy(error, /./) && (await isMerged())) return;
    if (!saidBy(error, /Head branch was modified/i)) throw error;
    throw new GitHubRefusal(
      'rejected',
      `#${number} has moved on from ${shortHash(expectedHeadOid)}, so it was not merged.`,
      {
        next: 'Fetch the branch and check its new commits, then merge again.',
      },
    );
  }
}
