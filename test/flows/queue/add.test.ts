import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addToQueue, mergeQueues } from '../../../lib/flows/queue/add.ts';
import { retireQueue } from '../../../lib/flows/queue/manage.ts';
import { schedule } from '../../../lib/flows/queue/view.ts';
import { withItemChanges } from '../../../lib/planning/queue/queue.ts';
import { problemsWith } from '../../../lib/schemas/validate.ts';
import { repoWithBacklog, STORE } from '../../support/backlog.ts';
import { projectIn } from '../../support/project.ts';

function backlog(issues) {
  const repo = repoWithBacklog(issues);
  const project = projectIn(repo);
  const { store } = project;
  return {
    repo,
    project,
    add: (names, options) => addToQueue(project, names.split(' '), options),
    current: () => store.read(({ queues }) => queues.current()),
    statuses: () => store.read(({ issues }) => issues.all().map(({ status }) => status)),
    batches: () =>
      store.read((tables) =>
        schedule(project, tables, tables.queues.current()).batches.map((batch) =>
          batch.map(({ issueId }) => issueId).join(' '),
        ),
      ),
    mark: (id, status, fields = {}) =>
      store.write(({ queues }) =>
        queues.save(queues.current().id, {
          ...withItemChanges(queues.current(), new Map([[id, { status }]])),
          ...fields,
        }),
      ),
    retire: (how, force) => store.write((tables) => retireQueue(tables, tables.queues.current(), how, force)),
  };
}

const edges = ({ items }) =>
  items.map(({ id, issueId, dependsOn, needs }) => `${id} ${issueId} after ${dependsOn} needs ${needs}`);
const creating = (path) => [{ path, action: 'create' }];

test('new items follow the work under way, by need and by turn', async () => {
  const { add, mark, current, batches } = backlog({
    A: { files: ['a.js', ...creating('new.js')] },
    B: { files: ['./A.js'], priority: 1 },
    C: { files: ['new.js'] },
    D: { files: ['d.js'], depends_on: ['A'] },
    E: { files: ['e.js'] },
  });
  assert.equal((await add('A')).created, true);
  await mark('S-1', 'executing', { name: 'Sprint' });
  assert.equal((await add('B C D E')).created, false);
  const queue = await current();
  assert.deepEqual(edges(queue), [
    'S-1 A after  needs ',
    'S-2 B after S-1 needs ',
    'S-3 C after S-1 needs S-1',
    'S-4 E after  needs ',
    'S-5 D after S-1 needs S-1',
  ]);
  assert.deepEqual(await batches(), ['A E', 'B C D']);
  assert.deepEqual(
    queue.groups.map(({ id, itemIds }) => `${id} ${itemIds}`),
    ['P1 S-1,S-4', 'P2 S-2,S-3,S-5'],
  );
  assert.deepEqual(
    queue.record.conflicts.map(({ file, solutions }) => `${file} ${solutions}`),
    ['a.js S-1,S-2', 'new.js S-1,S-3'],
  );
  assert.equal(queue.record.name, 'Sprint');
  assert.deepEqual(problemsWith('queue', queue.record), []);
  assert.deepEqual((await add('B')).already_queued, ['B']);
});

test('a waiting item comes to need a newcomer that creates its file, and a started one does not', async () => {
  for (const [status, expected] of [
    ['pending', ['B', 'A']],
    ['executing', ['A', 'B']],
  ]) {
    const { add, mark, batches } = backlog({ A: { files: ['new.js'] }, B: { files: creating('new.js') } });
    await add('A');
    await mark('S-1', status);
    await add('B');
    assert.deepEqual(await batches(), expected);
  }
});

test('a failed queue reopens, and its failed item keeps its turn for a retry', async () => {
  const { add, mark, current, batches } = backlog({ A: { files: ['a.js'] }, B: { files: ['a.js'] } });
  await add('A');
  await mark('S-1', 'failed', { status: 'failed' });
  assert.match((await add('A B')).left_out[0].reason, /failed in this queue as S-1/);
  assert.deepEqual([(await current()).status, await batches()], ['active', ['B']]);
  await mark('S-1', 'pending');
  assert.deepEqual(await batches(), ['A', 'B']);
});

test('a cycle through a queued item is refused, and nothing changes', async () => {
  const { repo, project, add } = backlog({ A: { files: ['a.js'] }, B: { files: ['b.js'], depends_on: ['A'] } });
  await add('A');
  await project.store.write(({ issues }) => issues.update('A', { depends_on: ['B'] }));
  const before = repo.snapshot();
  await assert.rejects(add('B'), /cycle/);
  assert.deepEqual(repo.snapshot(), before);
});

test("another tool's queue keeps its shape, and an id that it only mentions is not reused", async () => {
  const { repo, add, current } = backlog({ A: { files: ['a.js'] }, B: { files: ['a.js:3 - top'] } });
  const item = { id: 'S-1', issue_id: 'A', solution_id: 'SOL-A-1', status: 'pending', dependencies: ['S-7'] };
  repo.write(`${STORE}/queues/undefined.json`, {
    queue_id: 'Q',
    items: [item],
    execution_groups: [{ id: 'P1', items: ['S-1'] }],
  });
  await add('B');
  const queue = await current();
  assert.deepEqual(queue.record.items[0], item);
  assert.deepEqual([edges(queue)[1], queue.items[1].group], ['S-8 B after S-1 needs ', 'S2']);
});

test('merged items keep their edges under new ids, and enter the batches', async () => {
  const { project, add, current, batches } = backlog({
    A: { files: ['a.js'] },
    B: { files: ['a.js'] },
    C: { files: ['c.js'], depends_on: ['B'] },
  });
  const [target, source] = [await add('A'), await add('B C', { new: true })];
  const merge = () => project.store.write((tables) => mergeQueues(project, tables, source.queue_id, target.queue_id));
  assert.equal((await merge()).itemsMerged, 2);
  assert.deepEqual(edges(await current()).slice(1), ['S-2 B after S-1 needs ', 'S-3 C after S-2 needs S-2']);
  assert.deepEqual(await batches(), ['A', 'B', 'C']);
  await assert.rejects(merge(), /archived/);
});

for (const how of ['archive', 'delete']) {
  test(`${how} waits for work under way unless forced, and returns the issues to planned`, async () => {
    const { repo, add, mark, retire, statuses, current } = backlog({ A: { files: ['a.js'] }, B: { files: ['b.js'] } });
    const { queue_id } = await add('A B');
    await mark('S-1', 'executing');
    const file = `${STORE}/queues/${queue_id}.json`;
    const before = repo.read(file);
    await assert.rejects(retire(how, false), /under way/);
    const { copy } = await retire(how, true);
    assert.deepEqual([await statuses(), await current()], [['planned', 'planned'], undefined]);
    assert.equal(repo.exists(file), how === 'archive');
    if (how === 'delete') assert.equal(repo.read(`${STORE}/${copy}`), before);
    assert.notEqual((await add('A')).queue_id, queue_id);
  });
}
