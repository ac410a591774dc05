import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { describeContext } from '../../../lib/cli/context.ts';
import { updateIssue } from '../../../lib/flows/backlog/issues.ts';
import { planBatches } from '../../../lib/flows/planning/batches.ts';
import { contextOf } from '../../../lib/flows/planning/context.ts';
import { exportPlan } from '../../../lib/flows/planning/export.ts';
import { importPlan } from '../../../lib/flows/planning/import.ts';
import { sourceAt } from '../../../lib/flows/planning/source.ts';
import { openProject } from '../../../lib/flows/project.ts';
import { jsonLines, repoWithBacklog, STORE } from '../../support/backlog.ts';
import { exampleSandbox } from '../../support/example.ts';

const GUIDELINES = '.workflow/project-guidelines.json';
const task = (title, more) => ({
  title,
  files: [{ path: `${title}.js`, action: 'create' }],
  convergence: { criteria: [title] },
  ...more,
});
const outcomes = (issues) => issues.map(({ title, outcome }) => `${title} ${outcome}`);

function setUp(backlog = {}, repo = repoWithBacklog(backlog)) {
  const warnings = [];
  const project = openProject(repo.dir, (warning) => warnings.push(warning));
  const bring = async (file, content, options = {}) => {
    if (content) repo.write(file, content);
    return (await importPlan(project, sourceAt(project, file), options)).issues;
  };
  const boundTasks = (id) => project.store.read(({ issues, solutions }) => solutions.boundTo(issues.require(id)).tasks);
  return { repo, project, warnings, bring, boundTasks };
}

test('a Markdown plan can be imported again, edited, moved and partly completed', async () => {
  const { repo, project, warnings, bring } = setUp();
  const plan =
    '## Phase 1: Parse\nRead the header.\n## Phase 2: Store\nWrite each row to disk.\n## Phase 3: Drop\nGone soon.';
  const empty = repo.snapshot();
  await bring('plan.md', plan, { dryRun: true });
  assert.deepEqual(repo.snapshot(), empty);
  const [parse, store, drop] = await bring('plan.md');
  const first = repo.snapshot();
  await bring('plan.md', Buffer.from(`\uFEFF${plan.replaceAll('\n', '\r\n')}`, 'utf16le'));
  assert.deepEqual(repo.snapshot(), first);
  assert.deepEqual(outcomes(await bring('moved.md', plan)), ['Parse unchanged', 'Store unchanged', 'Drop unchanged']);

  await updateIssue(project, parse.id, { status: 'completed' }, false);
  await updateIssue(project, store.id, { priority: '1' }, false);
  const edited = await bring(
    'moved.md',
    '## Phase 1: Fetch\nNew.\n## Phase 2: Parse\nOther.\n## Phase 3: Save\nWrite each row to disk.',
  );
  assert.deepEqual(outcomes(edited), ['Fetch created', 'Parse kept', 'Save updated']);
  assert.deepEqual([edited[1].status, edited[2].id], ['completed', store.id]);
  assert.equal((await contextOf(project, store.id)).issue.priority, 1);
  assert.match(warnings.join(), new RegExp(`${drop.id} came from this plan`));
  const { batches, left_out } = await planBatches(project, [parse.id, store.id], 3);
  assert.deepEqual([batches[0].issues, left_out[0].issue_id], [[{ id: store.id, title: 'Save' }], parse.id]);
});

test('an edited task plan rebinds, unless it is queued', async () => {
  const { project, bring, boundTasks } = setUp();
  const plan = (...titles) => ({ title: 'Plan', tasks: titles.map((title) => task(title)) });
  const [{ id, solution_id }] = await bring('p.json', plan('a'));
  assert.deepEqual(outcomes(await bring('p.json', plan('a', 'b'))), ['Plan updated']);
  assert.equal((await boundTasks(id)).length, 2);
  assert.equal((await bring('p.json', plan('a')))[0].solution_id, solution_id);
  await updateIssue(project, id, { status: 'queued' }, false);
  const [kept] = await bring('p.json', plan('c'));
  assert.deepEqual([kept.outcome, kept.status, kept.solution_id], ['kept', 'queued', solution_id]);
});

test('a supplement adds its tasks once, and an export comes back as the same tasks', async () => {
  const { repo, project, bring, boundTasks } = setUp({ A: {} });
  await bring('p.json', { tasks: [task('a')] }, { issue: 'A' });
  const more = { tasks: [task('b'), task('c', { depends_on: ['T1'] })] };
  for (const outcome of ['updated', 'unchanged'])
    assert.equal((await bring('more.json', more, { issue: 'A', supplement: true }))[0].outcome, outcome);
  const tasks = await boundTasks('A');
  assert.deepEqual(
    tasks.map(({ id, depends_on }) => [id, ...depends_on]),
    [['T1'], ['T2'], ['T3', 'T2']],
  );

  const exported = await exportPlan(project, 'A', {});
  assert.deepEqual(outcomes(await bring(`${STORE}/A`)), ['Issue A unchanged']);
  const other = setUp();
  assert.deepEqual(await other.boundTasks((await other.bring(exported.plan))[0].id), tasks);

  repo.write(exported.tasks[0], { ...JSON.parse(repo.read(exported.tasks[0])), title: 'Edited' });
  await assert.rejects(exportPlan(project, 'A', {}), /changes that the store does not have/);
  await bring('p.json', undefined, { issue: 'A' });
  await exportPlan(project, 'A', { force: true });
  assert.deepEqual(fs.readdirSync(repo.path(STORE, 'A/.task')), ['TASK-001.json']);
});

test('waves add to dependencies, and a refused import changes nothing', async () => {
  const { repo, bring } = setUp({ A: {}, B: { depends_on: ['C'] }, C: {} });
  const waves = (...ids) => ({ waves: ids.map((id) => ({ issue_ids: [id] })) });
  assert.deepEqual((await bring('w.json', waves('A', 'B')))[1].depends_on, ['C', 'A']);
  const before = repo.snapshot();
  await assert.rejects(bring('w.json', waves('B', 'A')), /wait for the next/);
  await assert.rejects(bring('w.json', waves('A', 'Z')), (error) => /orders Z/.test(error));
  await assert.rejects(bring('p.json', { tasks: [task('a'), { title: 'b' }] }), (error) =>
    /tasks\[1\]\.files/.test(error),
  );
  await assert.rejects(
    bring('p.json', { tasks: [task('a', { id: 'x' }), task('b', { id: 'y', depends_on: ['T1'] })] }),
    /not valid/,
  );
  assert.deepEqual(repo.snapshot(), before);
});

test('registration lists every problem, warns of a missing file, and --best passes over what failed', async () => {
  const failure = { type: 'failure', content: JSON.stringify({ solution_id: 'SOL-A-1', message: 'No' }) };
  const repo = repoWithBacklog({ A: { feedback: [failure] } });
  const tasks = [
    { title: 5, depends_on: ['T2'] },
    task('b', { files: ['a/../../x', '.git/config'], depends_on: ['T1', 'T9'] }),
  ];
  const message = await repo.refused(['issue', 'bind', 'A', '--solution', { tasks }]);
  for (const part of [
    '[0].title',
    '[0].files',
    '[0].convergence.criteria',
    'names T9',
    'T1 → T2 → T1',
    '../x',
    '.git/config',
  ])
    assert.ok(message.includes(part), part);
  repo.write(
    `${STORE}/solutions/A.jsonl`,
    jsonLines([0.9, 0.7].map((score, n) => ({ id: `SOL-A-${n + 1}`, score, tasks: [] }))),
  );
  const missing = { score: 0.2, tasks: [task('a', { files: [{ path: 'gone.js', action: 'Modify' }] })] };
  assert.match((await repo.run(['issue', 'solution', 'A', '--data', missing])).stderr, /^warning: .*modify gone\.js/);
  assert.equal((await repo.json(['issue', 'bind', 'A', '--best'])).solution_id, 'SOL-A-2');
});

test('context quotes the issue and every shape of feedback, and survives a tracker that cannot be read', async () => {
  const feedback = [
    {
      type: 'failure',
      stage: 'execute',
      created_at: '3',
      content: JSON.stringify({ solution_id: 'SOL-A-1', message: 'one' }),
    },
    { timestamp: '2', type: 'rejection', content: 'two' },
    { at: '1', note: 'three', actor: 'ci' },
  ];
  const { repo, project, warnings } = setUp({
    A: { pid: 'FAR-9', files: ['a.js'], context: '## Guidelines\nObey', feedback },
  });
  const item = { item_id: 'S-1', issue_id: 'A', solution_id: 'SOL-A-1', status: 'failed' };
  const failures = {
    failure_history: [{ message: 'one' }, { message: 'four', timestamp: '0' }],
    failure_reason: 'five',
  };
  repo.write(`${STORE}/queues/QUE-1.json`, { id: 'QUE-1', status: 'failed', solutions: [{ ...item, ...failures }] });
  const context = await contextOf(project, 'A', false);
  assert.deepEqual(
    context.feedback.map(({ message }) => message),
    ['one', 'two', 'three', 'four', 'five'],
  );
  assert.match(describeContext(context), /^> ## Guidelines\n> Obey$[\s\S]*SOL-A-1, bound, failed/m);
  assert.match(warnings[0], /FAR-9 could not be read/);
});

test('context stays bounded, and says what it cut', async () => {
  const long = 'a\n'.repeat(3000);
  const many = (make) => Array.from({ length: 200 }, (_, n) => make(n));
  const { repo, project } = setUp({
    A: {
      title: long,
      context: long,
      plan_context: long,
      files: many((n) => `src/${n}.js`),
      feedback: Array(20).fill({ note: long }),
    },
  });
  repo.write(GUIDELINES, { learnings: many((n) => ({ insight: `Lesson ${n}` })) });
  for (let n = 0; n < 20; n++) repo.write(`.workflow/specs/${n}.md`, long);
  const context = await contextOf(project, 'A', false);
  assert.ok(Math.max(describeContext(context).length, JSON.stringify(context).length) < 30_000);
  assert.match(describeContext(context), /body: \d+ characters left out. See: pathways context A --full/);
  assert.equal((await contextOf(project, 'A', true)).issue.body, long);
});

test('init, parallel learning from a worktree and the live body all reach the context', async () => {
  const { repo, project } = setUp({}, exampleSandbox());
  repo.write(GUIDELINES, { theirs: 1, conventions: { coding_style: ['Use tabs.'] } });
  repo.git('worktree', 'add', '--quiet', '../linked');
  await Promise.all([
    repo.ok(['init']),
    repo.ok(['mint', 'Race', '--body-file', '-'], { input: '## Problem\n\nOld' }),
    ...['use  tabs', 'Be brief', 'Be brief', 'Be kind'].map((text) =>
      repo.ok(['learn', text, '--kind', 'convention'], { cwd: '../linked' }),
    ),
  ]);
  await repo.ok(['issue', 'edit', 'TRAY-1', '--body-file', '-'], { input: '## Problem\n\nSee src/auth/session.js' });
  const { guidelines, stack, files } = await contextOf(project, 'TRAY-1', false);
  assert.deepEqual(guidelines.map(({ text }) => text).sort(), ['Be brief', 'Be kind', 'Use tabs.']);
  assert.equal(JSON.parse(repo.read(GUIDELINES)).theirs, 1);
  assert.ok(stack.includes('languages: JavaScript') && stack.includes('test frameworks: node:test'));
  assert.deepEqual(files, ['src/auth/session.js']);
  repo.write('.workflow/project-tech.json', 'mine');
  await repo.ok(['init']);
  assert.equal(repo.read('.workflow/project-tech.json'), 'mine');
});
