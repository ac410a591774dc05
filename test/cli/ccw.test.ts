import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { HISTORY, issueRecord, jsonLines, repoWithBacklog, STORE } from '../support/backlog.ts';

const ccwIn = (repo) => async (line) => JSON.parse(await repo.ok(['issue', ...line.split(' ')]));

describe('as a prompt for ccw issue calls it', { concurrency: 2 }, () => {
  test('the shared flags pass under issue alone, stay out of help, and --brief means JSON', async () => {
    const repo = repoWithBacklog({ A: { files: ['a.js'] } });
    assert.equal((await ccwIn(repo)('queue add A -f --executor codex --brief')).added[0].item_id, 'S-1');
    assert.doesNotMatch(await repo.ok(['issue', 'list', '--help']), /--force|--executor/);
    await repo.refused(['issue', 'list', '--nonsense'], { code: 2 });
    await repo.refused(['queue', 'list', '--force'], { code: 2 });
  });

  test('null stands for a field that is not given', async () => {
    const created = await ccwIn(repoWithBacklog({}))(
      'create --data {"title":"A","priority":null,"source_url":null,"own":null}',
    );
    assert.deepEqual([created.priority, 'source_url' in created, created.own], [3, false, null]);
  });

  test('the earliest queue format, and a queue of tasks, are shown like any other', async () => {
    const repo = repoWithBacklog({ A: { files: ['a.js'] } });
    const item = { issue_id: 'A', solution_id: 'SOL-A-1', task_id: 'T1', status: 'ready' };
    repo.write(`${STORE}/queue.json`, { queue: [{ queue_id: 'Q-001', ...item }] });
    repo.write(`${STORE}/queues/Q.json`, { id: 'Q', status: 'pending', tasks: [{ item_id: 'T-1', ...item }] });
    assert.equal((await ccwIn(repo)('queue --brief')).items[0].item_id, 'Q-001');
    assert.deepEqual((await ccwIn(repo)('queue dag Q')).parallel_batches, [['T-1']]);
  });

  test('init, task, solutions, tags and history', async () => {
    const repo = repoWithBacklog({});
    repo.write(HISTORY, jsonLines(['X', 'Y'].map((id) => issueRecord(id, { status: 'completed' }))));
    const ccw = ccwIn(repo);
    await ccw('init A --description Old --json');
    assert.equal((await ccw('init A --force --priority High --json')).context, '');
    await repo.refused(['issue', 'init', 'X', '--force']);
    await ccw('task A --title One --json');
    await ccw('task A T1 --status completed --json');
    assert.equal((await ccw('task A --title Two --json')).task_id, 'T2');
    assert.deepEqual((await ccw('list A --brief')).tasks[0], { id: 'T1', title: 'One', status: 'completed' });
    assert.deepEqual(await ccw('solutions --status planned --brief'), [
      { issue_id: 'A', solution_id: 'SOL-A-1', is_bound: true, task_count: 2, files_touched: [], priority: 2 },
    ]);
    await ccw('update A --tags wave-1 --github-number 7 --json');
    assert.deepEqual(
      [(await ccw('list --tag wave-1 --brief')).issues.length, (await ccw('list --tag wave-2 --brief')).issues],
      [1, []],
    );
    assert.deepEqual(await ccw('history --brief --limit 1'), [
      { id: 'Y', title: 'Issue Y', status: 'completed', completed_at: null },
    ]);
  });

  test('a queue that a prompt wrote is taken up, ranked, shown and deleted', async () => {
    const repo = repoWithBacklog({ A: { files: ['a.js'] }, B: { files: ['b.js'] } });
    const ccw = ccwIn(repo);
    assert.equal((await ccw('update --from-queue --json')).success, false);
    const item = { item_id: 'S-1', issue_id: 'A', solution_id: 'SOL-A-1', status: 'pending', task_count: 1 };
    repo.write(`${STORE}/queues/Q.json`, { id: 'Q', status: 'active', solutions: [item] });
    assert.deepEqual(await ccw('update --from-queue Q --json'), {
      success: true,
      queue_id: 'Q',
      queued: ['A'],
      queued_count: 1,
      unplanned: ['B'],
      unplanned_count: 1,
    });
    assert.deepEqual(await ccw('queue --brief'), {
      id: 'Q',
      issue_ids: ['A'],
      total: 1,
      pending: 1,
      executing: 0,
      completed: 0,
      items: [item],
    });
    await ccw('queue priority Q --priority 2 --json');
    await ccw('queue add B --json');
    assert.equal((await ccw('queue history --json')).queues[0].priority, 2);
    assert.deepEqual((await ccw('queue dag')).parallel_batches, [['S-1', 'S-2']]);
    assert.deepEqual((await ccw('queue switch Q --json')).active_queue_ids, ['Q']);
    assert.deepEqual((await ccw('queue clear Q --json')).returned, ['A', 'B']);
    assert.deepEqual(await ccw('queue list --brief'), { active_queue_id: null, queues: [] });
  });
});
