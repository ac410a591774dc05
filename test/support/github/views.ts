// Shows the stand-in's records in the shape of GitHub's schema. A function is a field that is resolved on demand.
import { IDLE_SUITE, suiteView } from './actions.ts';
import { connection, fail } from './schema.ts';

export function actor(login) {
  if (!login) return null;
  if (login.includes('/')) return { __typename: 'Team', combinedSlug: login };
  const isBot = login.endsWith('[bot]');
  return { __typename: isBot ? 'Bot' : 'User', id: `U_${login}`, login: login.replace('[bot]', '') };
}

export const view = (record) =>
  record && { ...record, __typename: record.kind, ...VIEWS[record.kind]?.(record, record.repo) };

const typeOfEvent = ({ __typename }) => __typename.replace(/(?<=.)[A-Z]/g, '_$&').toUpperCase();

const authored = ({ author, editor, reactions = [] }, repo) => ({
  authorAssociation: repo.canPush(author) ? 'COLLABORATOR' : 'NONE',
  reactions: connection(
    ({ content }) => reactions.filter((reaction) => reaction.content === (content ?? reaction.content)),
    // GitHub calls every reactor a user, and keeps an app's `[bot]`.
    ({ author: login, ...reaction }) => ({ ...reaction, user: { __typename: 'User', login } }),
  ),
  author: actor(author),
  editor: actor(editor),
  viewerDidAuthor: author === repo.hub.viewer,
});

const discussed = (subject, repo) => ({
  ...authored(subject, repo),
  repository: () => repositoryView(repo),
  labels: connection(
    () => subject.labels,
    (name) => repo.findLabel(name) ?? { name },
  ),
  timelineItems: connection(({ itemTypes }) =>
    subject.timeline.filter((event) => itemTypes.includes(typeOfEvent(event))),
  ),
  assignees: connection(() => subject.assignees, actor),
  comments: connection(() => subject.comments, view),
});

export function reviewDecision({ reviews, repo }) {
  const counted = reviews.filter(({ author, state }) => repo.canPush(author) && state !== 'COMMENTED');
  const latest = [...new Map(counted.map(({ author, state }) => [author, state])).values()];
  const decision = ['CHANGES_REQUESTED', 'APPROVED'].find((state) => latest.includes(state));
  return decision ?? (repo.requiresReview ? 'REVIEW_REQUIRED' : null);
}

const hasPassed = ({ conclusion, state }) => ['SUCCESS', 'NEUTRAL', 'SKIPPED'].includes(conclusion ?? state);

export function mergeState(pull) {
  const { repo, base } = pull;
  if (pull.state !== 'OPEN') return 'UNKNOWN';
  if (!repo.mergedTree(pull)) return 'DIRTY';
  const latest = new Map((repo.checks[pull.headOid] ?? []).map((check) => [check.name ?? check.context, check]));
  const required = [...(repo.requiredChecks[base] ?? []), ...(repo.ruledChecks[base] ?? [])];
  const lacksReview = repo.requiresReview && reviewDecision(pull) !== 'APPROVED';
  if (lacksReview || required.some((name) => !hasPassed(latest.get(name) ?? {}))) return 'BLOCKED';
  return [...latest.values()].every(hasPassed) ? 'CLEAN' : 'UNSTABLE';
}

const VIEWS = {
  IssueComment: authored,
  PullRequestReviewComment: authored,
  Issue: (issue, repo) => ({
    ...discussed(issue, repo),
    userContentEdits: connection(
      () => issue.edits,
      ({ body, editor, editedAt }) => ({ diff: body, editor: actor(editor), editedAt }),
    ),
    parent: () => view(issue.parent),
    subIssues: connection(
      () => repo.hub.repositories.flatMap(({ issues }) => issues).filter(({ parent }) => parent === issue),
      view,
    ),
    blockedBy: connection(() => issue.blockedBy, view),
  }),
  PullRequest: (pull, repo) => ({
    ...discussed(pull, repo),
    baseRefName: pull.base,
    headRefName: pull.head,
    headRefOid: () => repo.headOf(pull),
    headRepository: () => repositoryView(pull.headRepo),
    mergeable() {
      if (pull.state !== 'OPEN' || pull.unknownFor-- > 0) return 'UNKNOWN';
      return repo.mergedTree(pull) ? 'MERGEABLE' : 'CONFLICTING';
    },
    mergeCommit: pull.mergeOid && { oid: pull.mergeOid },
    isMergeQueueEnabled: Boolean(repo.queue),
    isInMergeQueue: Boolean(repo.queue?.includes(pull)),
    mergeQueueEntry: repo.queue?.includes(pull) ? { position: repo.queue.indexOf(pull) + 1 } : null,
    mergeStateStatus: () => mergeState(pull),
    reviewDecision: () => reviewDecision(pull),
    reviews: connection(() => pull.reviews, view),
    reviewRequests: connection(
      () => pull.requestedReviewers,
      (login) => ({ requestedReviewer: actor(login) }),
    ),
    reviewThreads: connection(() => pull.threads, view),
  }),
  PullRequestReview: (review, repo) => ({
    ...authored(review, repo),
    authorCanPushToRepository: repo.canPush(review.author),
    commit: { oid: review.commitOid },
  }),
  PullRequestReviewThread: (thread) => ({
    line: thread.isOutdated ? null : thread.line,
    originalLine: thread.line,
    comments: connection(() => thread.comments, view),
  }),
  CheckRun: (check, repo) => ({
    databaseId: check.jobId,
    status: check.conclusion ? 'COMPLETED' : 'IN_PROGRESS',
    detailsUrl: `${repo.url}/actions/runs/1/job/${check.jobId}`,
    checkSuite: () => suiteView(repo, check.run),
    annotations: connection(
      () => check.annotations,
      ({ line, level = 'FAILURE', ...rest }) => ({ ...rest, annotationLevel: level, location: { start: { line } } }),
    ),
  }),
};

const matches =
  ({ states, labels, createdBy } = {}) =>
  (issue) =>
    (!states || states.includes(issue.state)) &&
    (!labels || labels.some((label) => issue.labels.includes(label))) &&
    (!createdBy || issue.author === createdBy);

function commitView(repo, oid) {
  if (repo.ask('cat-file', '-t', oid) !== 'commit') return null;
  const contexts = repo.refuses.checks
    ? () => fail('FORBIDDEN', 'Resource not accessible by personal access token')
    : connection(() => repo.checks[oid], view);
  const checkSuites = connection(() => [
    IDLE_SUITE,
    ...repo.runs.filter((run) => run.oid === oid).map((run) => suiteView(repo, run)),
  ]);
  return { __typename: 'Commit', oid, checkSuites, statusCheckRollup: repo.checks[oid]?.length ? { contexts } : null };
}

function refView(repo, name) {
  if (!repo.tip(name)) return null;
  const requiredStatusChecks = (repo.ruledChecks[name] ?? []).map((context) => ({ context }));
  return {
    id: `${repo.id}:${name}`,
    name,
    refUpdateRule: repo.requiredChecks[name] && {
      requiresLinearHistory: false,
      requiredStatusCheckContexts: repo.requiredChecks[name],
    },
    rules: connection(() => [
      {
        type: 'REQUIRED_STATUS_CHECKS',
        parameters: { __typename: 'RequiredStatusChecksParameters', requiredStatusChecks },
      },
      ...repo.rules,
    ]),
  };
}

export function repositoryView(repo) {
  const numbered = (kind, record, number) =>
    view(record) ?? fail('NOT_FOUND', `Could not resolve to ${kind} with the number of ${number}.`);
  return {
    __typename: 'Repository',
    ...repo.settings,
    id: repo.id,
    url: repo.url,
    nameWithOwner: repo.slug,
    isFork: Boolean(repo.parent),
    parent: () => repo.parent && repositoryView(repo.parent),
    viewerPermission: (repo.permissions[repo.hub.viewer] ?? 'read').toUpperCase(),
    squashMergeAllowed: repo.mergeMethods.includes('squash'),
    mergeCommitAllowed: repo.mergeMethods.includes('merge'),
    rebaseMergeAllowed: repo.mergeMethods.includes('rebase'),
    defaultBranchRef: () => refView(repo, repo.defaultBranch),
    ref: ({ qualifiedName }) => refView(repo, qualifiedName.replace('refs/heads/', '')),
    object: ({ oid }) => commitView(repo, oid),
    issue: ({ number }) => numbered('an Issue', repo.issue(number), number),
    pullRequest: ({ number }) => numbered('a PullRequest', repo.pull(number), number),
    issueOrPullRequest: ({ number }) =>
      numbered('an issue or pull request', repo.issue(number) ?? repo.pull(number), number),
    issues: connection(({ filterBy }) => repo.issues.filter(matches(filterBy)), view),
    pullRequests: connection(
      ({ headRefName, states }) =>
        repo.pulls.filter(matches({ states })).filter(({ head }) => head === (headRefName ?? head)),
      view,
    ),
    discussions: connection(() => []),
    label: ({ name }) => repo.findLabel(name),
    labels: connection(() => repo.labels),
    rulesets: connection(() => repo.rulesets),
  };
}

export const queries = (hub) => ({
  viewer: () => actor(hub.viewer),
  user: ({ login }) =>
    hub.knows(login) ? actor(login) : fail('NOT_FOUND', `Could not resolve to a User with the login of '${login}'.`),
  repository({ owner, name }) {
    const repo = hub.findRepository(`${owner}/${name}`);
    if (repo && !repo.refuses.access) return repositoryView(repo);
    return fail('NOT_FOUND', `Could not resolve to a Repository with the name '${owner}/${name}'.`);
  },
  node: ({ id }) => (hub.node(id).kind ? view(hub.node(id)) : repositoryView(hub.node(id))),
});
