import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { findProgram } from '../../lib/system/programs.ts';
import { call, claude, converse } from '../support/claude.ts';
import { ROOT } from '../support/paths.ts';
import { Sandbox } from '../support/sandbox.ts';

test('installed in Claude Code, the plugin says once that node is missing, and works where it is not', async () => {
  const sandbox = new Sandbox();
  for (const part of ['.claude-plugin', 'hooks', 'lib/launcher/hook.sh'])
    fs.cpSync(`${ROOT}/${part}`, sandbox.path('../plugin', part), { recursive: true });
  sandbox.write('../plugin/bin/pathways', `require(${JSON.stringify(`${ROOT}/bin/pathways`)});`);
  for (const args of [
    ['marketplace', 'add', sandbox.path('../plugin')],
    ['install', 'pathways@pathways'],
  ])
    assert.equal((await claude(sandbox, ['plugin', ...args])).code, 0);
  fs.mkdirSync(sandbox.path('../few'));
  for (const program of ['sh', 'git']) fs.symlinkSync(findProgram(program), sandbox.path('../few', program));
  const talk = (env) =>
    converse(sandbox, {
      plugins: [],
      env,
      allow: ['Bash(echo *)'],
      script: { main: [call('Bash', { command: 'echo hi' })] },
    });

  const { hooks, events } = await talk({ PATH: sandbox.path('../few') });
  assert.deepEqual(
    hooks.map(({ hook_event, outcome }) => [hook_event, outcome]),
    [
      ['SessionStart', 'success'],
      ['Stop', 'success'],
    ],
  );
  assert.match(JSON.parse(hooks[0].stdout).systemMessage, /^Pathways is off: it needs Node [^\n]+$/);
  assert.equal(hooks[1].output, '');
  assert.deepEqual(
    events.filter(({ subtype }) => subtype === 'notification'),
    [],
  );

  sandbox.git('switch', '--quiet', '--create', 'feat/x');
  await sandbox.ok(['start', 'Tidy up', '--here']);
  assert.match((await talk({})).hooks[0].stdout, /is in flight on feat\/tidy-up/);
});
