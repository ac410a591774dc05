import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Refusal } from '../../lib/base/errors.ts';
import { formBatches } from '../../lib/planning/batches.ts';
import { readPlan } from '../../lib/planning/import/read.ts';
import { checkTasks } from '../../lib/planning/solution-checks.ts';
import { currentTasks } from '../../lib/planning/task.ts';

const SITE = { root: '/repo', kindOf: (path) => ({ 'src/a.js': 'file', 'src/auth': 'folder' })[path] };
const asFile = (content) => (typeof content === 'object' ? JSON.stringify(content) : content);

function read(name, content, { beside = {}, idea } = {}) {
  const list = () => Object.keys(beside).flatMap((file) => file.split('.task/')[1] ?? []);
  const folder = { name: 'here', read: (file) => asFile(beside[file]), list };
  return readPlan({ name, text: asFile(content), folder }, SITE, idea);
}
const titlesOf = ({ drafts }) => drafts.map(({ fields }) => fields.title);
const tasksOf = ({ drafts }) => drafts[0].solution.tasks;

for (const [text, titles] of [
  ['# Phase 2 plan\n## Phase 1: A\n### Step 1: inner\n### 1. inner\n## Risks\n## **Phase 2** — B', ['A', 'B']],
  ['## STEP 1. A\n```\n## Step 9: code\n```\n## 🚀 Step 2', ['A', '🚀 Step 2']],
  ['##\u00a0Phase 1: A\n## Phase\u00a02: C', ['A', 'C']],
  ['## Work\n### 1. A\n### 2) B\n### 1.5 times faster', ['A', 'B']],
  ['## 阶段1：甲\n## 阶段二 乙\n## 第三阶段：丙', ['甲', '乙', '丙']],
  ['# Whole\n## Steps to reproduce\n## Phase out the cache\n## Step a little', ['Whole']],
  ['Retry uploads, e.g. after a 503. They fail.', ['Retry uploads, e.g. after a 503']],
  ['```markdown\n## Phase 1: A\n```', ['A']],
]) {
  test(`Markdown gives ${titles.join(', ')}`, () => assert.deepEqual(titlesOf(read('plan.md', text)), titles));
}

test('a phase takes front matter, its own labels and the text around it', () => {
  const { drafts, warnings } = read(
    'plan.md',
    '---\npriority: HIGH\ntags: a, b\n---\nIntro\n## Phase 1: A\nOne\n## Phase 2: B\n- **Priority:** Low\n- Depends on: Phases 1 and 7',
  );
  const fields = {
    source: 'converted',
    priority: 2,
    tags: ['a', 'b'],
    title: 'A',
    context: 'One',
    plan_context: 'Intro',
  };
  assert.deepEqual(drafts[0], { fields, needs: [] });
  assert.deepEqual([drafts[1].fields.priority, drafts[1].needs], [4, [0]]);
  assert.match(warnings.join(), /"B" depends on "7"/);
});

test('JSON, YAML and their wrapped forms give one plan', () => {
  const task = { id: 1, title: 'A', priority: 'high', files: ['src/a.js'], acceptance: ['Status: 404'] };
  const json = JSON.stringify({ title: 'T', priority: 2, tasks: [task] }, null, 1);
  const yaml = `title: T\npriority: High\nbase: &b {priority: 2}\ntasks:\n- <<: *b\n  name: A\n  files: src/a.js\n  acceptance:\n  - Status: 404\n`;
  const clean = read('plan.json', json);
  assert.deepEqual(tasksOf(clean), [
    {
      id: 'T1',
      title: 'A',
      priority: 'high',
      files: [{ path: 'src/a.js' }],
      convergence: { criteria: ['Status: 404'] },
      depends_on: [],
    },
  ]);
  const fenced = `Here it is:\n\`\`\`json\n${json}\n\`\`\`\n`;
  for (const [name, text] of [
    ['p.json', `\uFEFF${fenced.replaceAll('\n', '\r\n')}`],
    ['p.md', fenced],
    ['text', json],
    ['p.yml', yaml],
    ['text', yaml],
  ])
    assert.deepEqual(read(name, text), clean, name);
});

test('numbers in quotes count as numbers', () => {
  const [{ solution }] = read('p.json', { score: '0.5', tasks: [{ title: 'A', estimated_minutes: '30' }] }).drafts;
  assert.deepEqual([solution.score, solution.tasks[0].estimated_minutes], [0.5, 30]);
});

test('a lite plan reads its task files, and only a scope that is a path gives files', () => {
  const beside = {
    '.task/TASK-2.json': { title: 'B', scope: 'UI/UX', depends_on: ['TASK-1'], convergence: { criteria: ['b'] } },
    '.task/TASK-1.json': { title: 'A', scope: 'src/auth', convergence: { criteria: ['a'] } },
  };
  const plan = read(
    'plan.json',
    { summary: 'Do it. Now.', complexity: 'High', task_ids: ['TASK-1', 'TASK-2'] },
    { beside },
  );
  const [{ fields, gaps }] = plan.drafts;
  assert.deepEqual(
    [fields.title, fields.priority, gaps.includes('files'), gaps.includes('criteria')],
    ['Do it', 2, true, false],
  );
  assert.deepEqual(
    tasksOf(plan).map(({ files, depends_on }) => [files, depends_on]),
    [
      [[{ path: 'src/auth' }], []],
      [undefined, ['T1']],
    ],
  );
  assert.throws(() => read('plan.json', { task_ids: ['../x'] }, { beside }), /not beside it/);
});

test('a workflow folder in the older shape', () => {
  const implementation = {
    modification_points: ['src/a.js:3 - guard'],
    steps: ['Guard'],
    test: { commands: ['npm test'] },
  };
  const beside = {
    'IMPL_PLAN.md': '# Plan\n## 1. Overview\nSlowly.\n## Tasks',
    '.task/IMPL-10.json': { title: 'B', depends_on: ['IMPL-2'] },
    '.task/IMPL-2.json': {
      title: 'A',
      type: 'bugfix',
      implementation,
      acceptance_criteria: ['a'],
      verification_steps: ['x', 'y'],
    },
  };
  const plan = read('workflow-session.json', { project: 'Auth' }, { beside });
  assert.deepEqual(
    [titlesOf(plan), plan.drafts[0].solution.approach, tasksOf(plan)[1].depends_on],
    [['Auth'], 'Slowly.', ['T1']],
  );
  assert.deepEqual(tasksOf(plan)[0], {
    id: 'T1',
    title: 'A',
    type: 'bugfix',
    action: 'Fix',
    files: [{ path: 'src/a.js', change: 'src/a.js:3 - guard' }],
    implementation: ['Guard'],
    test: { commands: ['npm test'] },
    convergence: { criteria: ['a'], verification: 'x\ny' },
    depends_on: [],
  });
});

test('a brainstorm gives its best idea or the one asked for, and invents no file', () => {
  const top_ideas = [
    { title: 'Low', score: 3 },
    { title: 'Top', score: '8.5', main_challenges: ['Cost'], next_steps: ['Edit src/a.js', 'Try and/or ask'] },
  ];
  const best = read('synthesis.json', { top_ideas });
  assert.deepEqual([titlesOf(best), best.drafts[0].fields.priority], [['Top'], 1]);
  assert.deepEqual(
    tasksOf(best).map(({ files }) => files),
    [undefined, [{ path: 'src/a.js' }], undefined],
  );
  assert.equal(read('synthesis.json', { top_ideas }, { idea: 0 }).drafts[0].fields.priority, 4);
  assert.throws(() => read('synthesis.json', { top_ideas }, { idea: 2 }), /no idea 2/);
});

test('waves become dependencies', () => {
  const waves = [
    { wave: 2, issue_ids: ['C'] },
    { wave: 1, issue_ids: ['A', 'B'] },
    { wave: 3, issue_ids: ['D'], depends_on_waves: [] },
  ];
  const { dependencies } = read('execution-plan.json', { waves, issue_dependencies: { B: ['A'] } });
  assert.deepEqual(Object.fromEntries(dependencies), { A: [], B: ['A'], C: ['A', 'B'], D: [] });
});

test('what is past a limit, or unclear, is refused by name', () => {
  const bomb = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`).join('\n');
  for (const [name, text, message] of [
    ['p.md', 'x'.repeat(1_000_001), /1,000,000 characters/],
    ['p.md', '## Step 1: A\n'.repeat(501), /500 phases/],
    ['p.json', { tasks: Array(501).fill('A') }, /500 tasks/],
    ['p.json', `${'['.repeat(9000)}${']'.repeat(9000)}`, /32 levels/],
    ['p.yml', `a0: &a0 x\n${bomb}`, /100,000 values/],
    ['p.md', `---\na0: &a0 x\n${bomb}\n---\nA`, /100,000 values/],
    ['p.md', '---\npriority: soon\n---\nA', /priority "soon"/],
    ['p.json', { title: 'A' }, /not a plan/],
  ])
    assert.throws(() => read(name, text), message);
});

test('any input gives a plan or a refusal, and reading tasks twice changes nothing', () => {
  const keys =
    `tasks task_ids top_ideas waves wave issue_ids depends_on_waves id title description files file scope test commands
    modification_points implementation acceptance convergence criteria verification depends_on priority tags score next_steps toString __proto__`.split(
      /\s+/,
    );
  const { object } = fc.letrec((tie) => ({
    object: fc.dictionary(fc.constantFrom(...keys), tie('value'), { maxKeys: 6 }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 1, true, '', 'T1', 'src/a.js', '../x', 'a b'),
      tie('object'),
      fc.array(tie('value'), { maxLength: 3 }),
    ),
  }));
  const pieces = fc.constantFrom(
    '## Phase 1',
    '### 2. ',
    '阶段',
    '---',
    '```',
    '\n',
    '\n',
    'tasks:',
    '- ',
    ': ',
    '&a ',
    '*a',
    '{"',
    'Depends on: ',
    'x',
  );
  const listed = fc
    .tuple(fc.constantFrom('tasks', 'top_ideas', 'waves'), fc.array(object, { maxLength: 3 }))
    .map((pair) => Object.fromEntries([pair]));
  const inputs = fc.oneof(
    object,
    listed,
    listed,
    fc.array(pieces, { maxLength: 30 }).map((parts) => parts.join('')),
  );
  let plans = 0;
  fc.assert(
    fc.property(fc.constantFrom('p.md', 'p.json', 'p.yml'), inputs, (name, input) => {
      try {
        for (const { solution: { tasks = [] } = {} } of read(name, input).drafts) {
          if (checkTasks(tasks, SITE, ['files', 'criteria']).problems.length === 0)
            assert.deepEqual(currentTasks(tasks, SITE), tasks);
          plans++;
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }),
    { seed: 5, numRuns: 800 },
  );
  assert.ok(plans > 150);
});

test('batches keep related issues together, the most urgent first, and lose none', () => {
  const issue = (id, more) => ({ id, title: id, priority: 3, tags: [], files: [], dependsOn: [], ...more });
  const issues = [
    issue('A', { files: ['x/a.js'] }),
    issue('B', { tags: ['ui'] }),
    issue('C'),
    issue('D', { files: ['x/a.js'] }),
    issue('E', { tags: ['UI'], priority: 1 }),
    issue('F'),
  ];
  assert.deepEqual(
    formBatches(issues, 2).map((batch) => batch.map(({ id }) => id).join('')),
    ['EB', 'AD', 'CF'],
  );
});
