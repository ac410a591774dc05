import assert from 'node:assert/strict';
import { test } from 'node:test';
import { doctor } from '../../../lib/flows/doctor/doctor.ts';
import { addToQueue } from '../../../lib/flows/queue/add.ts';
import { issueRecord, jsonLines, repoWithBacklog, STORE } from '../../support/backlog.ts';
import { projectIn } from '../../support/project.ts';

const line = (id, fields) => jsonLines([issueRecord(id, fields)]);
const item = (fields) => ({ item_id: 'S-1', issue_id: 'A', solution_id: 'SOL-A-1', status: 'pending', ...fields });
const queue = (fields) => ({ id: 'Q', status: 'active', issue_ids: ['A'], solutions: [item()], ...fields });
const entry = { id: 'Q', status: 'active', issue_ids: ['A'], total_solutions: 1, completed_solutions: 0 };
const index = (...queues) => ({ active_queue_id: 'Q', queues });
const queued = line('A', { status: 'queued', bound_solution_id: 'SOL-A-1' });

function storeWith(files) {
  const repo = repoWithBacklog({ A: { files: ['a.js'], status: 'queued' } });
  for (const [name, content] of Object.entries({
    'queues/Q.json': queue(),
    'queues/index.json': index(entry),
    ...files,
  }))
    if (content) repo.write(`${STORE}/${name}`, content);
  const run = (options) => doctor(projectIn(repo), { fix: false, dryRun: false, ...options });
  return { repo, run };
}

const places = (findings) => findings.map(({ kind, file, line }) => `${kind} ${file.replace(`${STORE}/`, '')}:${line}`);

const MENDABLE = {
  'damaged-line issues.jsonl:2': { 'issues.jsonl': `${queued}{"id":"B","ti\n` },
  'damaged-file queues/Q.json:1': { 'queues/Q.json': '{"id": ' },
  'damaged-file queues/index.json:1': { 'queues/index.json': '[' },
  'misplaced-issue issues.jsonl:2': { 'issues.jsonl': queued + line('B', { status: 'resolved', context: {} }) },
  'misplaced-issue issue-history.jsonl:1': { 'issue-history.jsonl': line('B', { status: 'open' }) },
  'duplicate-issue issues.jsonl:2': {
    'issues.jsonl': queued + line('B', { updated_at: '2026-01-01T00:00:00Z' }),
    'issue-history.jsonl': line('B', { status: 'completed', updated_at: '2026-01-02T00:00:00Z' }),
  },
  'binding issues.jsonl:1': { 'solutions/A.jsonl': jsonLines([{ id: 'SOL-A-1', tasks: [] }]) },
  'queue-file queues/undefined.json:1': {
    'queues/Q.json': null,
    'queues/undefined.json': queue({ id: undefined, queue_id: 'Q' }),
  },
  'queue-issues queues/Q.json:1': { 'queues/Q.json': queue({ issue_ids: undefined }) },
  'queue-counts queues/Q.json:1': { 'queues/Q.json': queue({ _metadata: { pending_count: 4 } }) },
  'queue-status queues/Q.json:1': { 'queues/Q.json': queue({ status: 'completed' }) },
  'group-dependency queues/Q.json:1': {
    'queues/Q.json': queue({
      solutions: [item({ execution_group: 'P1' }), item({ item_id: 'S-2', depends_on: ['P1'] })],
    }),
  },
  'index queues/index.json:5': {
    'queues/index.json': index({ ...entry, total_solutions: 9, created_at: '20260102-030405' }),
  },
  'index queues/index.json:14': { 'queues/index.json': index(entry, { id: 'GONE' }) },
  'issue-status issues.jsonl:2': { 'issues.jsonl': queued + line('B', { status: 'queued' }) },
};

for (const [place, files] of Object.entries(MENDABLE)) {
  test(`${place} is found, and mended once, after a copy`, async () => {
    const { repo, run } = storeWith(files);
    const before = repo.snapshot(STORE);
    assert.equal(places((await run()).problems)[0], place);
    assert.equal(places((await run({ fix: true, dryRun: true })).mended)[0], place);
    assert.deepEqual(repo.snapshot(STORE), before);
    const { problems, backup } = await run({ fix: true });
    assert.deepEqual([problems, repo.snapshot(backup)], [[], before]);
    const after = repo.snapshot();
    assert.deepEqual([(await run({ fix: true })).mended, repo.snapshot()], [[], after]);
  });
}

const FOR_A_PERSON = {
  'shared-id issue-history.jsonl:1': { 'issue-history.jsonl': line('A', { title: 'Another', status: 'completed' }) },
  'issue-priority issues.jsonl:2': { 'issues.jsonl': queued + line('B', { priority: 'soon' }) },
  'issue-cycle issues.jsonl:2': {
    'issues.jsonl': queued + line('B', { depends_on: ['C'] }) + line('C', { depends_on: ['B'] }),
  },
  'queue-item queues/Q.json:9': { 'queues/Q.json': queue({ solutions: [item({ depends_on: ['S-9'] })] }) },
  'settings .claude/pathways.yml:3': { '../../.claude/pathways.yml': 'prefixes:\n  local: TRAY\ncheks: []\n' },
};

for (const [place, files] of Object.entries(FOR_A_PERSON)) {
  test(`${place} is reported, and left as it is`, async () => {
    const { repo, run } = storeWith(files);
    const before = repo.snapshot();
    assert.deepEqual(places((await run({ fix: true })).problems), [place]);
    assert.deepEqual(repo.snapshot(), before);
  });
}

test('a line that is set aside keeps its bytes and its id', async () => {
  const today = `ISS-${new Date().toISOString().slice(0, 10).replaceAll('-', '')}`;
  const damaged = `{"id":"${today}-007","title":"caf\xe9"}\n`;
  const { repo } = storeWith({ 'issues.jsonl': Buffer.from(queued + damaged, 'latin1') });
  assert.equal((await repo.run(['doctor'])).code, 1);
  await repo.ok(['doctor', '--fix']);
  assert.equal(repo.snapshot(`${STORE}/set-aside`)['issues.jsonl'], damaged);
  assert.equal(await projectIn(repo).store.read(({ issues }) => issues.nextId()), `${today}-008`);
});

test('what Pathways writes is sound, and harmless oddities are only notes', async () => {
  const repo = repoWithBacklog({ A: { files: ['a.js'] } });
  await addToQueue(projectIn(repo), ['A']);
  repo.write(`${STORE}/issues.jsonl.backup`, 'old');
  repo.write(`${STORE}/issue-history.jsonl`, jsonLines([{ id: 'hist:1', issue_id: 'A', from: 'open', to: 'closed' }]));
  const { problems, notes } = await doctor(projectIn(repo), {});
  assert.deepEqual([problems, notes.map(({ kind }) => kind)], [[], ['events', 'stray-file']]);
});
