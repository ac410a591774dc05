import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { call, converse } from '../support/claude.ts';
import { exampleSandbox } from '../support/example.ts';
import { ROOT } from '../support/paths.ts';

const bash = (command) => call('Bash', { command });
const idsIn = (text) => [...new Set(text.match(/ISS-\d+-\d+/g))];

test('in the real Claude Code, a plan file goes through planners to a formed queue', async () => {
  const repo = exampleSandbox();
  repo.write('plan.md', readFileSync(path.join(ROOT, 'examples/tour/plan.md')));
  // The planners run the command that their own prompt shows, so its example is held to the checks too.
  const assigned = ({ text }) => idsIn(/PLAN-THESE.*/.exec(text)[0]);
  const example = ({ text }) =>
    /^ *pathways issue solution <id> --bind[\s\S]*?^ *\}'$/m.exec(text)[0].replace(/^ {3}/gm, '');
  const planner = ({ issues }) =>
    call('Agent', {
      description: 'Plan a batch',
      subagent_type: 'pathways:planner',
      prompt: `PLAN-THESE ${issues.map(({ id }) => id).join(' ')}`,
      run_in_background: false,
    });
  const { results, denials, requests } = await converse(repo, {
    prompt: '/pathways:plan plan.md --batch-size 2',
    allow: ['Bash(pathways queue form *)'],
    script: {
      main: [
        call('Skill', { skill: 'pathways:backlog' }),
        bash('pathways plan import plan.md --json'),
        (done) => bash(`pathways plan batches ${idsIn(done[1].text).join(' ')} --batch-size 2 --json`),
        (done) => JSON.parse(done[2].text).batches.map(planner),
        bash('pathways queue form --json'),
      ],
      'PLAN-THESE': [
        (_, request) => assigned(request).map((id) => bash(`pathways context ${id}`)),
        (_, request) => assigned(request).map((id) => bash(example(request).replace('<id>', id))),
      ],
    },
  });
  assert.deepEqual([results.filter(({ isError }) => isError), denials], [[], []]);
  assert.deepEqual(requests.find(({ conversation }) => conversation === 'PLAN-THESE').tools.sort(), ['Bash', 'Read']);
  assert.ok(results.some(({ conversation, text }) => conversation === 'PLAN-THESE' && text.includes('> # Sign out')));
  const queue = await repo.json(['issue', 'status']);
  assert.deepEqual(queue.issue_ids.toSorted(), idsIn(results[1].text));
  assert.equal(queue.solutions.length, 3);
});
