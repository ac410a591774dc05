import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addComment, findCommentByKey, updateComment } from '../../lib/github/comments.ts';
import {
  assign,
  closeIssue,
  createIssue,
  earlierBodies,
  listIssues,
  readIssue,
  readIssueBody,
  updateIssue,
} from '../../lib/github/issues.ts';
import { changeLabels, ensureLabels } from '../../lib/github/labels.ts';
import { addSubIssue, blockedBy, readFamily } from '../../lib/github/relations.ts';
import { markerFor } from '../../lib/github/text.ts';
import { pushBranch, refusalOf, setUp, times } from './setup.ts';

test('an issue is read in one request where it fits, and to its end where it does not', async () => {
  const { hub, repo, github } = await setUp();
  const issue = repo.addIssue({ body: 'One\r\nTwo', labels: ['bug'], assignees: ['dev'] });
  repo.addComment(issue, { body: 'A\r\nB', author: 'helper[bot]', editor: 'dev' });
  repo.addComment(issue, { body: 'Gone', author: null });
  const { body, labels, assignees, state, comments } = await readIssue(github, 1);
  assert.deepEqual([body, labels, assignees, state], ['One\nTwo', ['bug'], ['dev'], 'open']);
  assert.deepEqual(
    comments.map(({ body, author, editor }) => [body, author, editor]),
    [
      ['A\nB', 'helper[bot]', 'dev'],
      ['Gone', 'ghost', undefined],
    ],
  );
  assert.equal(hub.operations.length, 1);

  const long = repo.addIssue({ labels: times(101, String) });
  times(230, (index) => repo.addComment(long, { body: String(index) }));
  const read = await readIssue(github, 2);
  assert.deepEqual(
    read.comments.map(({ body }) => body),
    times(230, String),
  );
  assert.deepEqual(read.labels, times(101, String));
});

test('a wrong number and oversized text are refused before anything is written', async () => {
  const { sandbox, hub, repo, github } = await setUp();
  pushBranch(sandbox, 'work');
  const pull = repo.addPull({ head: 'work' });
  assert.match(await refusalOf(readIssue(github, 1)), /#1 in acme\/tray is a pull request/);
  assert.match(await refusalOf(readIssue(github, 2)), /acme\/tray has no issue #2/);
  assert.match(await refusalOf(createIssue(github, { title: 'x'.repeat(241), body: '' })), /241 characters/);
  assert.match(await refusalOf(createIssue(github, { title: ' ', body: '' })), /title is empty/);
  assert.match(await refusalOf(createIssue(github, { title: 'x', body: '', labels: ['new'] })), /no label "new"/);
  assert.match(await refusalOf(addComment(github, pull.id, 'é'.repeat(30_001))), /60002 bytes/);
  assert.deepEqual(hub.mutations, []);
});

test('issues are listed newest first, by state and label, to the end or to a limit', async () => {
  const { repo, github } = await setUp();
  times(120, (index) => repo.addIssue({ labels: index < 2 ? ['bug'] : [], state: index ? 'OPEN' : 'CLOSED' }));
  const numbers = async (filter) => (await listIssues(github, filter)).map(({ number }) => number);
  assert.equal((await numbers()).length, 119);
  assert.deepEqual(await numbers({ limit: 2, labels: [] }), [120, 119]);
  assert.deepEqual(await numbers({ state: 'all', labels: ['bug'] }), [2, 1]);
  assert.deepEqual(await numbers({ state: 'closed' }), [1]);
});

test('a key finds a write again from another client, after edits, and only among our own', async () => {
  const { hub, repo, github } = await setUp();
  const key = 'a --> key';
  const draft = { title: 'Slow start', body: 'First\n', key };
  repo.addIssue({ author: 'stranger', body: markerFor(key) });
  const issue = await createIssue(github, draft);
  assert.equal(issue.body, 'First\n');
  await updateIssue(github, await readIssueBody(github, 2), { body: 'Second' });
  times(110, () => repo.addIssue());
  const { number, body } = await createIssue(hub.connect(), draft);
  assert.deepEqual([number, body], [2, 'Second']);

  repo.addComment(repo.issue(2), { author: 'stranger', body: markerFor(key) });
  await updateComment(github, await addComment(github, issue.id, 'Started', key), 'Half done');
  assert.equal((await addComment(hub.connect(), issue.id, 'Started', key)).body, 'Half done');
  assert.equal(findCommentByKey((await readIssue(github, 2)).comments, key).body, 'Half done');
  assert.deepEqual(hub.mutations, ['CreateIssue', 'UpdateIssue', 'AddComment', 'UpdateIssueComment']);
});

test('an edit that a write overran is in the history, and one made after a lost reply is kept', async () => {
  const { hub, repo, github } = await setUp();
  const issue = repo.addIssue({ body: 'First' });
  assert.deepEqual(await earlierBodies(github, 1), []);
  hub.before('UpdateIssue', () => repo.editBody(issue, 'Theirs\r\n', 'maintainer'));
  await updateIssue(github, issue, { body: 'Ours' });
  assert.deepEqual(
    (await earlierBodies(github, 1)).map(({ body, editor }) => [body, editor]),
    [
      ['Ours', 'dev'],
      ['Theirs\n', 'maintainer'],
      ['First', 'dev'],
    ],
  );
  hub.inject('UpdateIssue', '502-after');
  hub.after('UpdateIssue', () => repo.editBody(issue, 'Ours again, and theirs', 'maintainer'));
  await updateIssue(github, issue, { body: 'Ours again' });
  assert.equal(issue.body, 'Ours again, and theirs');
  hub.inject('UpdateIssue', '502-before');
  await updateIssue(github, issue, { title: 'Renamed' });
  assert.deepEqual([issue.title, issue.body], ['Renamed', 'Ours again, and theirs']);
});

test('assigning adds, closing gives a reason, and both need permission', async () => {
  const { repo, github } = await setUp();
  const issue = repo.addIssue({ author: 'reporter' });
  repo.permissions.maintainer = 'write';
  await assign(github, issue.id, ['maintainer']);
  await assign(github, issue.id);
  await closeIssue(github, issue.id, 'not_planned');
  assert.deepEqual([issue.assignees, issue.state, issue.stateReason], [['maintainer', 'dev'], 'CLOSED', 'NOT_PLANNED']);
  assert.match(await refusalOf(assign(github, issue.id, ['nobody'])), /has no user nobody/);
  repo.permissions.dev = 'read';
  assert.match(await refusalOf(closeIssue(github, issue.id)), /does not let the token from GH_TOKEN do this/);
});

test('labels are created once, whatever their case or who is first, and changed one by one', async () => {
  const { hub, repo, github } = await setUp();
  const issue = repo.addIssue({ labels: [...times(100, String), 'Planning', 'theirs'] });
  const labels = ['planning', 'in review', 'done'].map((name) => ({ name, color: '#aabbcc' }));
  hub.inject(1, '502-after');
  hub.before(2, () => repo.addLabel({ name: 'done' }));
  await ensureLabels(github, labels);
  assert.deepEqual(await ensureLabels(github, labels), []);
  assert.deepEqual(
    repo.labels.slice(100).map(({ name }) => name),
    ['Planning', 'theirs', 'in review', 'done'],
  );
  await changeLabels(github, issue.id, { add: ['in review'], remove: ['planning', 'in review', 'unheard of'] });
  assert.deepEqual(issue.labels.slice(100), ['theirs', 'in review']);
  assert.match(await refusalOf(ensureLabels(github, [{ name: 'x'.repeat(51), color: 'aabbcc' }])), /50 characters/);
});

test('sub-issues and blockers are linked and read, and an older server has none', async () => {
  const { hub, repo, github } = await setUp();
  const [epic, first] = [repo.addIssue(), repo.addIssue()];
  const others = times(105, () => repo.addIssue({ parent: epic, state: 'CLOSED' }));
  hub.inject('AddSubIssue', '502-after');
  assert.deepEqual([await addSubIssue(github, 1, 2), await addSubIssue(github, 1, 2)], ['linked', 'linked']);
  assert.deepEqual(hub.mutations, ['AddSubIssue']);
  const { parent, subIssues } = await readFamily(github, 2);
  assert.deepEqual([parent.number, subIssues.map(({ state }) => state)], [1, ['open', ...times(105, () => 'closed')]]);
  assert.equal(await readFamily(github, 1), undefined);

  first.blockedBy = others;
  others.at(-1).blockedBy = [hub.addRepository({ name: 'api' }).addIssue()];
  const blockers = await blockedBy(
    github,
    times(110, (index) => index + 1),
  );
  assert.deepEqual([blockers.get(2).length, blockers.get(107)[0].repository, blockers.get(110)], [105, 'acme/api', []]);
  assert.equal(hub.operations.filter(({ name }) => name === 'BlockedBy').length, 3);

  hub.hasRelations = false;
  assert.equal(await addSubIssue(github, 1, 2), 'unsupported');
  assert.equal(await readFamily(github, 2), undefined);
  assert.deepEqual([...(await blockedBy(github, [2]))], [[2, []]]);
});
