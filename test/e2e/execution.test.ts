import assert from 'node:assert/strict';
import { test } from 'node:test';
import { call, claudeEnvironment, converse, ScriptedModel } from '../support/claude.ts';
import { queued, task } from '../support/execution.ts';
import { Sandbox } from '../support/sandbox.ts';

const bash = (command) => call('Bash', { command });
const agent = (type, prompt) =>
  call('Agent', { subagent_type: `pathways:${type}`, description: type, prompt, run_in_background: false });
const ALLOW = ['Bash(pathways *)', 'Bash(git *)', 'Agent'];

/** The executor agent's steps, as its prompt gives them. */
const EXECUTOR = {
  'You implement one queue item': [
    (_, { text }) => bash(`pathways queue detail ${/Item (\S+), worker/.exec(text)[1]} --json`),
    ([detail]) => call('Write', { file_path: `${JSON.parse(detail.text).worktree}/a.txt`, content: 'done\n' }),
    ([detail]) => {
      const { worktree, issue_id, solution_id } = JSON.parse(detail.text);
      const trailers = `--trailer 'Issue-ID: ${issue_id}' --trailer 'Solution-ID: ${solution_id}' --trailer 'Task-ID: T1'`;
      return bash(`git -C ${worktree} add a.txt && git -C ${worktree} commit -m 'Add a' ${trailers}`);
    },
    ([detail]) => bash(`pathways queue done ${JSON.parse(detail.text).queue_id}:S-1 --worker w1`),
  ],
};
const HAND_OUT = [
  bash('pathways queue next --worker w1 --brief'),
  (results) => agent('executor', `Item ${JSON.parse(results.at(-1).text).queue_id}:S-1, worker w1.`),
  bash('pathways queue dag'),
];

test('/pathways:execute lands an item through the executor agent', async () => {
  const shop = await queued({ a: { commands: ['grep -q done a.txt'] } });
  const { results } = await converse(shop.sandbox, {
    prompt: '/pathways:execute',
    mode: 'acceptEdits',
    allow: ALLOW,
    script: { main: HAND_OUT, ...EXECUTOR },
  });
  assert.deepEqual(
    results.filter(({ isError }) => isError),
    [],
  );
  assert.equal(shop.items.a.verified, true);
  assert.equal(
    shop.sandbox.git('log', '-1', '--format=%(trailers)', shop.branch),
    'Issue-ID: a\nSolution-ID: SOL-a\nTask-ID: T1',
  );
});

test('/pathways:run takes text through a planner and an executor', async () => {
  const sandbox = new Sandbox();
  const idIn = (text) => /ISS-\d+-\d+/.exec(text)[0];
  const solution = JSON.stringify({ tasks: [task([{ path: 'a.txt', action: 'create' }], ['test -f a.txt'])] });
  const main = [
    bash("pathways plan import --text 'Add a'"),
    ([first]) => agent('planner', `Plan only ${idIn(first.text)}`),
    ([first]) => bash(`pathways queue add ${idIn(first.text)}`),
    ...HAND_OUT,
  ];
  const planner = [
    (_, { text }) =>
      bash(`pathways issue solution ${idIn(text.slice(text.indexOf('Plan only')))} --bind --data '${solution}'`),
  ];
  const { results } = await converse(sandbox, {
    prompt: '/pathways:run Add a',
    mode: 'acceptEdits',
    allow: ALLOW,
    script: { main, 'Plan only': planner, ...EXECUTOR },
  });
  assert.match(results.findLast(({ conversation }) => conversation === 'main').text, /1 of 1 item completed/);
});

test('queue run --executor claude lands an item, and Claude may do nothing that the work does not need', async (t) => {
  const shop = await queued({ a: { commands: ['sh check.sh'] } });
  const { sandbox } = shop;
  sandbox.write('check.sh', 'grep -q done a.txt');
  sandbox.commit('Add the check');
  const worktree = sandbox.path('.worktrees/s-1-issue-a');
  const model = await ScriptedModel.start([
    call('Write', { file_path: `${worktree}/a.txt`, content: 'done\n' }),
    bash('sh check.sh'),
    call('Write', { file_path: sandbox.path('outside.txt'), content: 'no' }),
    bash('git branch --force elsewhere'),
    bash('git add a.txt && git commit -m "Add a"'),
  ]);
  t.after(() => model.stop());
  await sandbox.ok(['queue', 'run', '--executor', 'claude'], { env: claudeEnvironment(sandbox, model) });
  assert.deepEqual(
    model.results.map(({ isError }) => isError),
    [false, false, true, true, false],
  );
  assert.match(model.requests[0].text, /Implement queue item S-1[\s\S]*It is done/);
  assert.deepEqual([shop.statuses.a, shop.landedFiles()], ['completed', ['a.txt']]);
});
