import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { HISTORY, ISSUES, recordsIn, repoWithBacklog, STORE } from '../support/backlog.ts';
import { Sandbox } from '../support/sandbox.ts';

const SOLUTION = {
  approach: 'Retry',
  ours: 1,
  tasks: [{ title: 'Do it', files: [{ path: './src/a.js' }], acceptance: ['It is done'] }],
};
const idsOf = ({ issues }) => issues.map(({ id }) => id);

describe('the backlog', { concurrency: 2 }, () => {
  test('create keeps every key, reads description as context and fills in the rest', async () => {
    const repo = new Sandbox();
    const input = { title: 'Retry', description: 'It fails', priority: 'High', theirs: { a: [1] } };
    const created = await repo.json(['issue', 'create'], { input });
    const { id, created_at, updated_at, ...rest } = created;
    assert.equal(id, `ISS-${created_at.slice(0, 10).replaceAll('-', '')}-001`);
    assert.deepEqual(rest, {
      title: 'Retry',
      status: 'registered',
      priority: 2,
      context: 'It fails',
      bound_solution_id: null,
      theirs: { a: [1] },
    });
    assert.deepEqual(recordsIn(repo, ISSUES), [created]);
  });

  test('a completed issue moves to history, where it is still found and its id stays taken', async () => {
    const repo = repoWithBacklog({ A: {} });
    await repo.ok(['issue', 'update', 'A', '--status', 'completed']);
    assert.equal(repo.read(ISSUES), '');
    assert.ok(recordsIn(repo, HISTORY)[0].completed_at);
    assert.equal((await repo.json(['issue', 'status', 'A'])).issue.status, 'completed');
    assert.match(await repo.refused(['issue', 'create', '--data', { id: 'a', title: 'Again' }]), /given out already/);
  });

  test('list filters by status, while its summary counts all', async () => {
    const repo = repoWithBacklog({ A: { status: 'pending' }, B: { status: 'paused' }, C: { status: 'failed' } });
    const listed = await repo.json(['issue', 'list', '--status', 'registered,paused', '--brief']);
    assert.deepEqual(idsOf(listed), ['A', 'B']);
    assert.deepEqual(listed._summary, { total: 3, by_status: { pending: 1, paused: 1, failed: 1 } });
    assert.deepEqual(Object.keys(listed.issues[0]), ['id', 'title', 'status', 'priority', 'tags', 'bound_solution_id']);
    assert.match((await repo.run(['issue', 'list', '--status', 'planed'])).stderr, /planed.*Did you mean planned/);
  });

  test('update sets and clears dependencies, and warns of a cycle', async () => {
    const repo = repoWithBacklog({ A: {}, B: {}, C: {} });
    assert.deepEqual(await repo.json(['issue', 'update', 'A', '--depends-on', 'B,c', '--description', '- new']), {
      success: true,
      issue_id: 'A',
      updates: { context: '- new', depends_on: ['B', 'C'] },
    });
    assert.match((await repo.run(['issue', 'update', 'B', '--depends-on', 'A'])).stderr, /B → A → B/);
    await repo.ok(['issue', 'update', 'A', '--depends-on', '']);
    assert.deepEqual(recordsIn(repo, ISSUES)[0].depends_on, []);
  });

  test('a solution is added unbound; bind plans the issue and unbinds the others', async () => {
    const repo = repoWithBacklog({ A: {} });
    const first = await repo.json(['issue', 'solution', 'A'], { input: SOLUTION });
    assert.deepEqual([first.id, first.is_bound, first.ours], ['SOL-A-1', false, 1]);
    await repo.ok(['issue', 'bind', 'A', 'SOL-A-1']);
    await repo.ok(['issue', 'bind', 'A', '--solution', repo.write('plan.json', SOLUTION)]);
    assert.deepEqual(await repo.json(['issue', 'solution', 'A', '--brief']), [
      { solution_id: 'SOL-A-1', is_bound: false, task_count: 1, files_touched: ['src/a.js'] },
      { solution_id: 'SOL-A-2', is_bound: true, task_count: 1, files_touched: ['src/a.js'] },
    ]);
    const { issue, solutions, bound } = await repo.json(['issue', 'status', 'A']);
    assert.deepEqual([issue.status, issue.bound_solution_id, bound.approach], ['planned', 'SOL-A-2', 'Retry']);
    assert.deepEqual(
      solutions.map(({ is_bound }) => is_bound),
      [false, true],
    );
  });

  test('an id that another tool stored cannot lead out of the solutions folder', async () => {
    const repo = repoWithBacklog({ '../../out': {} });
    await repo.ok(['issue', 'solution', '../../out', '--data', SOLUTION]);
    assert.equal(Object.keys(repo.snapshot(`${STORE}/solutions`)).length, 1);
  });

  test('a worktree shares the store of the main checkout', async () => {
    const repo = new Sandbox();
    repo.git('worktree', 'add', '--quiet', '../linked');
    const { id } = await repo.json(['issue', 'create', '--title', 'From afar'], { cwd: '../linked' });
    assert.deepEqual(idsOf(await repo.json(['issue', 'list'])), [id]);
  });

  test('a refusal or a dry run leaves no store behind', async () => {
    const repo = new Sandbox();
    await repo.refused(['issue', 'create', '--data', {}]);
    await repo.ok(['issue', 'create', '--title', 'Maybe', '--dry-run']);
    assert.equal(repo.exists('.workflow'), false);
  });

  test('invalid input names the field and what it should be, and writes nothing', async () => {
    const repo = repoWithBacklog({ A: {} });
    const before = repo.snapshot();
    const cases = [
      [
        ['create', '--data', { priority: 9, tags: 'x' }],
        /title is missing.*\n.*priority should be .*1.*5.*\n.*tags should be a list/,
      ],
      [['create', '--data', { title: 'T', description: 5 }], /description should be text/],
      [['create', '--data', { title: 'T', id: '../x' }], /id should be an id/],
      [['create', '--data', '[]'], /should be a JSON object/],
      [['create', '--data', 'null'], /should be a JSON object/],
      [['create', '--data', '{"title": "T",}'], /not valid JSON/],
      [['update', 'A', '--status', 'finished'], /status should be one of registered/],
      [['update', 'A', '--depends-on', 'Z'], /no issue Z/],
      [['update', 'A', '--depends-on', 'A'], /cannot depend on itself/],
      [
        ['solution', 'A', '--data', { tasks: [{ title: 'T', files: [{}] }] }],
        /tasks\[0\]\.files\[0\]\.path is missing/,
      ],
      [['solution', 'A', '--data', 'null'], /should be a JSON object/],
      [['bind', 'A', 'SOL-A-9'], /no solution SOL-A-9/],
    ];
    for (const [args, message] of cases) assert.match(await repo.refused(['issue', ...args]), message);
    assert.deepEqual(repo.snapshot(), before);
  });
});
