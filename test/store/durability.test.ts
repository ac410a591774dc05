import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { Store } from '../../lib/store/store.ts';
import { ISSUES, issueRecord, recordsIn, repoWithBacklog, STORE } from '../support/backlog.ts';
import { CALLS_THAT_NEED_SPACE, withFault } from '../support/faults.ts';
import { outcomeOf, Sandbox } from '../support/sandbox.ts';

const RECOVERY_LIMIT_MS = 10_000;
const UNFORMED = { statuses: ['planned', 'planned'], queues: 0, indexed: 0 };
const FORMED = { statuses: ['queued', 'queued'], queues: 1, indexed: 1 };

const storeOf = (repo) =>
  new Store(repo.path(STORE), { onDamage: assert.fail, onFirstUse: async () => {}, onFirstWrite: async () => {} });

const formationIn = (repo) =>
  storeOf(repo).read(({ issues, files }) => ({
    statuses: issues.open().map(({ status }) => status),
    queues: files.list('queues').filter((name) => name.startsWith('QUE-')).length,
    indexed: files.object('queues/index.json')?.queues.length ?? 0,
  }));

/** Forms a queue, which changes four files, with the fault one step later each time, until `judge` has seen enough. */
async function atEachStep(fault, judge) {
  const repo = repoWithBacklog({ A: { files: ['a.js'] }, B: { files: ['a.js'] } });
  const before = repo.snapshot();
  for (let at = 1; ; at++) {
    fs.rmSync(repo.path('.workflow'), { recursive: true });
    for (const [name, bytes] of Object.entries(before)) repo.write(`.workflow/${name}`, bytes);
    const outcome = await repo.run(['queue', 'form'], { env: withFault({ ...fault, at, under: repo.path(STORE) }) });
    if ((await judge({ repo, before, at, ...outcome })) === 'enough') return;
  }
}

describe('the store loses nothing', { concurrency: true }, () => {
  test('64 parallel writers all succeed on a new store, and all are kept', async () => {
    const repo = new Sandbox();
    await repo.ok(['issue', 'list']);
    const titles = Array.from({ length: 64 }, (_, index) => `Writer ${index}`);
    const created = await Promise.all(titles.map((title) => repo.json(['issue', 'create', '--title', title])));
    assert.equal(new Set(created.map(({ id }) => id)).size, 64);
    assert.deepEqual(
      recordsIn(repo, ISSUES),
      created.toSorted((a, b) => a.id.localeCompare(b.id)),
    );
    assert.equal(repo.git('status', '--porcelain'), '');
  });

  test('after kill -9 at any step, a change is whole or absent and the next one works', async () => {
    const seen = new Set();
    await atEachStep({ signal: 'SIGKILL' }, async ({ repo, at, code, signal }) => {
      if (code === 0) return 'enough';
      assert.equal(signal, 'SIGKILL');
      const started = Date.now();
      const state = await formationIn(repo);
      assert.deepEqual(state, state.queues ? FORMED : UNFORMED, `killed at step ${at}`);
      seen.add(state.queues);

      await storeOf(repo).write(({ issues }) => issues.add(issueRecord('C')));
      assert.ok(Date.now() - started < RECOVERY_LIMIT_MS);
      assert.deepEqual(await formationIn(repo), { ...state, statuses: [...state.statuses, 'registered'] });
      const leftovers = fs.readdirSync(repo.path(STORE)).filter((name) => name.startsWith('.'));
      assert.deepEqual(leftovers, [], `killed at step ${at}`);
    });
    assert.deepEqual([...seen], [0, 1]);
  });

  test('a change that was cut short is finished even if its empty folder has been tidied away', async () => {
    await atEachStep({ signal: 'SIGKILL', calls: ['rename'] }, async ({ repo, code }) => {
      assert.notEqual(code, 0);
      if (!repo.exists(`${STORE}/.commit`)) return;
      fs.rmdirSync(repo.path(STORE, 'queues'));
      assert.equal((await repo.json(['queue', 'dag'])).total, 2);
      assert.deepEqual(await formationIn(repo), FORMED);
      return 'enough';
    });
  });

  test('a disk that fills at any step gives a clear error and no change, or else the whole change', async () => {
    let refusals = 0;
    await atEachStep({ code: 'ENOSPC', calls: CALLS_THAT_NEED_SPACE }, async ({ repo, before, at, code, stderr }) => {
      if (code === 0) {
        const wasSpared = !repo.exists(`${STORE}/.commit`);
        assert.deepEqual(await formationIn(repo), FORMED);
        return wasSpared && 'enough';
      }
      refusals++;
      assert.match(
        stderr,
        /^The disk is full\. The store is unchanged\.\n[\s\S]*Free some space/,
        `step ${at}: ${stderr}`,
      );
      assert.deepEqual(repo.snapshot(), before);
    });
    assert.ok(refusals > 10);
  });

  test('a stopped lock holder is passed over, and overwrites nothing when it wakes', async (t) => {
    const repo = repoWithBacklog({ A: {} });
    // Its first rename takes the lock, and its second would commit.
    const env = withFault({ signal: 'SIGSTOP', calls: ['rename'], at: 2, under: repo.path(STORE) });
    const stopped = repo.start(['issue', 'create', '--title', 'Stopped'], { env });
    t.after(() => stopped.kill('SIGKILL'));
    const outcome = outcomeOf(stopped);
    await once(stopped.stderr, 'data');

    await storeOf(repo).write(({ issues }) => issues.add(issueRecord(issues.nextId(), { title: 'Waiter' })));
    stopped.kill('SIGCONT');
    assert.equal((await outcome).code, 0);
    const records = recordsIn(repo, ISSUES);
    assert.deepEqual(
      records.map(({ title }) => title),
      ['Issue A', 'Waiter', 'Stopped'],
    );
    assert.equal(new Set(records.map(({ id }) => id)).size, 3);
  });
});
