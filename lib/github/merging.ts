// How a repository wants to be merged into. Older servers lack some of these fields, so each group is asked for apart.
import type { GitHub } from './client/connect.ts';
import { saidBy, unless } from './client/failures.ts';
import { listOf, type Page } from './client/pages.ts';
import { change, queryRepository } from './client/requests.ts';
import type { PullSummary } from './pulls.ts';
import { type MergeMethod, readRepository } from './repository.ts';

export interface MessageRules {
  squashTitle: 'PR_TITLE' | 'COMMIT_OR_PR_TITLE';
  squashBody: 'PR_BODY' | 'COMMIT_MESSAGES' | 'BLANK';
  mergeTitle: 'PR_TITLE' | 'MERGE_MESSAGE';
  mergeBody: 'PR_TITLE' | 'PR_BODY' | 'BLANK';
  needsSignOff: boolean;
}

const USUAL_MESSAGES: MessageRules = {
  squashTitle: 'PR_TITLE',
  squashBody: 'COMMIT_MESSAGES',
  mergeTitle: 'PR_TITLE',
  mergeBody: 'BLANK',
  needsSignOff: false,
};

export async function readMessageRules(github: GitHub): Promise<MessageRules> {
  const fields = `squashTitle: squashMergeCommitTitle squashBody: squashMergeCommitMessage
    mergeTitle: mergeCommitTitle mergeBody: mergeCommitMessage needsSignOff: webCommitSignoffRequired`;
  const request = queryRepository<MessageRules | null>(github, 'MessageRules', fields, {}, /Title$|Body$|SignOff$/);
  return (await unless(['forbidden', 'unknown-field'], request)) ?? USUAL_MESSAGES;
}

type RuleNode = { type: string; parameters: { allowedMergeMethods?: string[] | null } | null };
const RULES = listOf<RuleNode>(
  ['Ref'],
  'rules',
  'type parameters { ... on PullRequestParameters { allowedMergeMethods } }',
);

/** What the repository, its rulesets and the branch's protection all allow, the preferred one first. */
export async function allowedMethods(github: GitHub, base: string): Promise<MergeMethod[]> {
  type Ref = { id: string; refUpdateRule: { isLinear: boolean } | null; rules: Page<RuleNode> | null };
  const fields = `ref(qualifiedName: $ref) { id refUpdateRule { isLinear: requiresLinearHistory } ${RULES.firstPage} }`;
  const variables = { ref: `refs/heads/${base}` };
  const optional = /^(refUpdateRule|rules)$/;
  const request = queryRepository<{ ref: Ref | null }>(
    github,
    'MergeRules($ref: String!)',
    fields,
    variables,
    optional,
  );
  const ref = (await unless(['forbidden', 'unknown-field'], request))?.ref;
  const rules = ref ? await RULES.all(github, ref.id, ref.rules) : [];
  const isLinear = ref?.refUpdateRule?.isLinear || rules.some(({ type }) => type === 'REQUIRED_LINEAR_HISTORY');
  return (await readRepository(github)).mergeMethods.filter(
    (method) =>
      !(isLinear && method === 'merge') &&
      rules.every(({ parameters }) => parameters?.allowedMergeMethods?.includes(method.toUpperCase()) ?? true),
  );
}

export interface Passage {
  /** When it was last marked ready for review. */
  readyAt?: string;
  /** Set where the base takes changes through a merge queue. */
  queue?: {
    isIn: boolean;
    position?: number;
    /** GitHub's reason, where the queue has dropped it and nothing was pushed since. */
    dropped?: string;
  };
}

const QUEUE_EVENTS =
  'ADDED_TO_MERGE_QUEUE_EVENT, REMOVED_FROM_MERGE_QUEUE_EVENT, PULL_REQUEST_COMMIT, HEAD_REF_FORCE_PUSHED_EVENT';
const PASSAGE = `
  queue: pullRequest(number: $number) { isMergeQueueEnabled isInMergeQueue mergeQueueEntry { position } }
  history: pullRequest(number: $number) {
    readied: timelineItems(last: 1, itemTypes: [READY_FOR_REVIEW_EVENT]) { nodes { ... on ReadyForReviewEvent { createdAt } } }
    queued: timelineItems(last: 1, itemTypes: [${QUEUE_EVENTS}]) { nodes { __typename ... on RemovedFromMergeQueueEvent { reason } } }
  }`;

/** A pull request in a merge queue looks like any other that could be merged, so the queue is asked about. */
export async function readPassage(github: GitHub, number: number): Promise<Passage> {
  type Event = { __typename?: string; createdAt?: string; reason?: string | null } | null;
  interface Reply {
    queue: {
      isMergeQueueEnabled: boolean;
      isInMergeQueue: boolean;
      mergeQueueEntry: { position: number } | null;
    } | null;
    history: Record<'readied' | 'queued', { nodes: Event[] }> | null;
  }
  const request = queryRepository<Reply>(
    github,
    'ReadPassage($number: Int!)',
    PASSAGE,
    { number },
    /^(queue|history)$/,
  );
  const { queue, history } = (await unless(['unknown-field'], request)) ?? {};
  const readyAt = history?.readied.nodes.findLast((event) => event?.createdAt)?.createdAt;
  if (!queue?.isMergeQueueEnabled && !queue?.isInMergeQueue) return { readyAt };
  const last = history?.queued.nodes.at(-1);
  const wasDropped = !queue.isInMergeQueue && last?.__typename === 'RemovedFromMergeQueueEvent';
  const dropped = wasDropped ? last.reason || 'No reason is given.' : undefined;
  return { readyAt, queue: { isIn: queue.isInMergeQueue, position: queue.mergeQueueEntry?.position, dropped } };
}

export async function enqueuePull(
  github: GitHub,
  { id, number }: Pick<PullSummary, 'id' | 'number'>,
  expectedHeadOid: string,
): Promise<void> {
  const isIn = async (): Promise<boolean> => Boolean((await readPassage(github, number)).queue?.isIn);
  try {
    await change(github, 'enqueuePullRequest', { pullRequestId: id, expectedHeadOid }, isIn);
  } catch (error) {
    if (!saidBy(error, /already (in the queue|queued)/i)) throw error;
  }
}

/** The commit that a merge put on the base, and when. Neither is set before the merge. */
export async function readLanding(github: GitHub, number: number): Promise<{ commit?: string; at?: string }> {
  type Reply = { pullRequest: { mergeCommit: { oid: string } | null; mergedAt: string | null } };
  const fields = 'pullRequest(number: $number) { mergeCommit { oid } mergedAt }';
  const { pullRequest } = await queryRepository<Reply>(github, 'ReadLanding($number: Int!)', fields, { number });
  return { commit: pullRequest.mergeCommit?.oid, at: pullRequest.mergedAt ?? undefined };
}

/** When an issue was last reopened, if it ever was. */
export async function reopenedAt(github: GitHub, number: number): Promise<string | undefined> {
  type Reply = { issue: { events: { nodes: ({ createdAt?: string } | null)[] } } | null };
  const fields = `issue(number: $number) {
    events: timelineItems(last: 1, itemTypes: [REOPENED_EVENT]) { nodes { ... on ReopenedEvent { createdAt } } }
  }`;
  const { issue } = await queryRepository<Reply>(
    github,
    'ReadReopening($number: Int!)',
    fields,
    { number },
    /^events$/,
  );
  return issue?.events.nodes.at(-1)?.createdAt;
}
