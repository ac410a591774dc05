import { unique } from '../../../lib/base/collections.ts';
import { addEvent } from './actions.ts';
import { fail } from './schema.ts';
import { mergeState, view } from './views.ts';

const refuse = (message) => fail('UNPROCESSABLE', message);
const loginsOf = (ids) => ids.map((id) => id.replace(/^U_/, ''));

function checkText({ title, body }) {
  if (title?.trim() === '') refuse("Title can't be blank");
  if (title?.length > 256) refuse('Title is too long (maximum is 256 characters)');
  if (body?.length > 65_536) refuse('Body is too long (maximum is 65536 characters)');
}

function writable(record) {
  const repo = record.repo ?? record;
  if (!repo.canPush(repo.hub.viewer)) fail('FORBIDDEN', `${repo.hub.viewer} does not have the correct permissions.`);
  return record;
}

const editable = (record) => (record.author === record.repo.hub.viewer ? record : writable(record));

const issueMutations = (hub) => {
  const namesOf = (ids = []) => ids.map((id) => hub.node(id).name);
  return {
    createIssue({ repositoryId, title, body = '', labelIds }) {
      return { issue: view(hub.node(repositoryId).addIssue({ title, body, labels: namesOf(labelIds) })) };
    },
    updateIssue({ id, title, body }) {
      const issue = editable(hub.node(id));
      issue.title = title ?? issue.title;
      issue.repo.editBody(issue, body ?? issue.body);
    },
    closeIssue({ issueId, stateReason }) {
      Object.assign(editable(hub.node(issueId)), { state: 'CLOSED', stateReason });
    },
    addComment({ subjectId, body }) {
      const subject = hub.node(subjectId);
      return { commentEdge: { node: view(subject.repo.addComment(subject, { body })) } };
    },
    updateIssueComment({ id, body }) {
      Object.assign(editable(hub.node(id)), { body, editor: hub.viewer });
    },
    addAssigneesToAssignable({ assignableId, assigneeIds }) {
      const subject = writable(hub.node(assignableId));
      subject.assignees = unique([...subject.assignees, ...loginsOf(assigneeIds)]);
    },
    addSubIssue({ issueId, subIssueId }) {
      const child = writable(hub.node(subIssueId));
      if (child.parent) refuse('Issue may not contain duplicate sub-issues and Sub issue may only have one parent');
      child.parent = hub.node(issueId);
    },
    createLabel({ repositoryId, ...label }) {
      const repo = writable(hub.node(repositoryId));
      if (repo.findLabel(label.name)) refuse('Name has already been taken');
      if (!/^[0-9a-f]{6}$/i.test(label.color)) refuse('Color is invalid');
      return { label: repo.addLabel(label) };
    },
    addLabelsToLabelable({ labelableId, labelIds }) {
      const subject = writable(hub.node(labelableId));
      subject.labels = unique([...subject.labels, ...namesOf(labelIds)]);
    },
    removeLabelsFromLabelable({ labelableId, labelIds }) {
      const subject = writable(hub.node(labelableId));
      subject.labels = subject.labels.filter((name) => !namesOf(labelIds).includes(name));
    },
    createRepositoryRuleset({ sourceId, ...ruleset }) {
      const repo = writable(hub.node(sourceId));
      if (repo.refuses.rulesets) refuse("Invalid rule 'branch_name_pattern'");
      if (repo.rulesets.some(({ name }) => name === ruleset.name)) refuse('Name must be unique');
      repo.rulesets.push(JSON.parse(JSON.stringify(ruleset)));
    },
  };
};

const pullMutations = (hub) => {
  function request({ pullRequestId, union }, logins) {
    const pull = writable(hub.node(pullRequestId));
    if (logins.includes(pull.author)) refuse('Review cannot be requested from pull request author.');
    pull.requestedReviewers = unique([...(union ? pull.requestedReviewers : []), ...logins]);
  }
  return {
    createPullRequest({
      repositoryId,
      headRepositoryId = repositoryId,
      baseRefName: base,
      headRefName,
      title,
      body = '',
      draft,
    }) {
      const [repo, headRepo, head] = [
        hub.node(repositoryId),
        hub.node(headRepositoryId),
        headRefName.replace(/^.*:/, ''),
      ];
      const [baseOid, headOid] = [repo.tip(base), repo.fetchHead({ head, headRepo })];
      const noCommits = `No commits between ${base} and ${head}`;
      if (draft && repo.refuses.drafts) refuse('Draft pull requests are not supported in this repository.');
      if (!baseOid || !headOid) {
        const missing = headOid ? 'Base' : 'Head';
        refuse(`Head sha can't be blank, Base sha can't be blank, ${noCommits}, ${missing} ref must be a branch`);
      }
      if (repo.git('rev-list', '--count', `${baseOid}..${headOid}`) === '0') refuse(noCommits);
      const isSame = (pull) =>
        pull.state === 'OPEN' && pull.headRepo === headRepo && pull.head === head && pull.base === base;
      if (repo.pulls.some(isSame)) refuse(`A pull request already exists for ${headRepo.owner}:${head}.`);
      return { pullRequest: view(repo.addPull({ base, head, headRepo, title, body, isDraft: draft })) };
    },
    updatePullRequest({ pullRequestId, title, body, baseRefName }) {
      const pull = editable(hub.node(pullRequestId));
      Object.assign(pull, { title: title ?? pull.title, body: body ?? pull.body, base: baseRefName ?? pull.base });
    },
    markPullRequestReadyForReview({ pullRequestId }) {
      editable(hub.node(pullRequestId)).isDraft = false;
      addEvent(hub.node(pullRequestId), 'ReadyForReviewEvent');
    },
    closePullRequest({ pullRequestId }) {
      editable(hub.node(pullRequestId)).state = 'CLOSED';
    },
    enqueuePullRequest({ pullRequestId, expectedHeadOid }) {
      const pull = writable(hub.node(pullRequestId));
      const { repo } = pull;
      if (!repo.queue) refuse('The base branch has no merge queue');
      if (repo.queue.includes(pull)) refuse('Pull request is already in the queue');
      if (expectedHeadOid !== repo.headOf(pull)) refuse('Head branch was modified.');
      if (pull.isDraft || !['CLEAN', 'UNSTABLE'].includes(mergeState(pull))) refuse('Pull Request is not mergeable');
      repo.queue.push(pull);
      addEvent(pull, 'AddedToMergeQueueEvent');
    },
    mergePullRequest({ pullRequestId, expectedHeadOid, mergeMethod = 'MERGE', commitHeadline, commitBody }) {
      const pull = writable(hub.node(pullRequestId));
      const method = mergeMethod.toLowerCase();
      if (pull.isDraft) refuse('Pull Request is still a draft');
      if (expectedHeadOid && expectedHeadOid !== pull.repo.headOf(pull)) {
        refuse('Head branch was modified. Review and try the merge again.');
      }
      if (pull.repo.queue) refuse('Changes must be made through the merge queue');
      const isRuledOut = ({ type, parameters }) =>
        (type === 'REQUIRED_LINEAR_HISTORY' && method === 'merge') ||
        parameters?.allowedMergeMethods?.includes(mergeMethod) === false;
      if (!pull.repo.mergeMethods.includes(method) || pull.repo.rules.some(isRuledOut))
        refuse(`${mergeMethod} merges are not allowed on this repository.`);
      if (!['CLEAN', 'UNSTABLE'].includes(mergeState(pull))) refuse('Pull Request is not mergeable');
      pull.repo.merge(pull, { method, headline: commitHeadline, body: commitBody });
    },
    requestReviews: (input) => request(input, loginsOf(input.userIds)),
    requestReviewsByLogin: (input) =>
      request(
        input,
        [input.userLogins, input.botLogins, input.teamSlugs].flatMap((list) => list ?? []),
      ),
    addPullRequestReviewThreadReply({ pullRequestReviewThreadId, body }) {
      const thread = hub.node(pullRequestReviewThreadId);
      return { comment: view(thread.repo.addComment(thread, { body })) };
    },
    resolveReviewThread({ threadId }) {
      hub.node(threadId).isResolved = true;
    },
  };
};

export function mutations(hub) {
  const resolver =
    (apply) =>
    ({ input }) => {
      checkText(input);
      return apply(input) ?? {};
    };
  const all = Object.entries({ ...issueMutations(hub), ...pullMutations(hub) });
  return Object.fromEntries(all.map(([field, apply]) => [field, resolver(apply)]));
}
