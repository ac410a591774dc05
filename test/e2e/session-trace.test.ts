import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openProject } from '../../lib/flows/project.ts';
import { sessionsOn } from '../../lib/flows/work/trace.ts';
import { call, converse } from '../support/claude.ts';
import { Sandbox } from '../support/sandbox.ts';

test('in Claude Code, a session is traced by the hooks, and by start on a branch that it never enters', async () => {
  const sandbox = new Sandbox();
  const { init, hooks } = await converse(sandbox, {
    allow: ['Bash(pathways start *)'],
    script: { main: [call('Bash', { command: 'pathways start "Tidy up"' })] },
  });
  assert.deepEqual(
    hooks.map(({ hook_event, stdout }) => [hook_event, stdout.trim()]),
    [
      ['SessionStart', ''],
      ['Stop', ''],
    ],
  );
  for (const branch of ['main', 'feat/tidy-up']) {
    const sessions = sessionsOn(openProject(sandbox.dir, assert.fail), branch);
    assert.deepEqual(
      sessions.map(({ id, entry_point }) => [id, entry_point]),
      [[init.session_id, 'sdk-cli']],
      branch,
    );
  }
});
