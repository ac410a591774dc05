import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sessionsText } from '../../lib/documents/pull/sessions.ts';
import { openProject } from '../../lib/flows/project.ts';
import { sessionsOn, traceSession } from '../../lib/flows/work/trace.ts';
import { Sandbox } from '../support/sandbox.ts';

async function fire(sandbox, name) {
  const input = { hook_event_name: name, session_id: '../s1', cwd: sandbox.dir };
  const { code, stdout, stderr } = await sandbox.run(['hook'], { input, env: { CLAUDE_CODE_ENTRYPOINT: 'cli' } });
  assert.deepEqual([code, stderr], [0, '']);
  return stdout.trim() && JSON.parse(stdout).hookSpecificOutput.additionalContext;
}

test('a session is traced in silence, and told only of work that is in flight', async () => {
  const sandbox = new Sandbox();
  sandbox.git('switch', '--quiet', '--create', 'utf-8-names');
  assert.equal(await fire(sandbox, 'SessionStart'), '');
  sandbox.git('switch', '--quiet', '--create', 'tray-4-retry');
  const solutions = [{ item_id: 'S-1', status: 'completed' }, { item_id: 'S-2' }];
  sandbox.write('.workflow/issues/queues/QUE-1.json', { id: 'QUE-1', solutions });
  assert.match(await fire(sandbox, 'SessionStart'), /^.*TRAY-4 is in flight.*\n.*1 unfinished item\..*$/);
  assert.equal(await fire(sandbox, 'Stop'), '');
  const [session, ...others] = sessionsOn(openProject(sandbox.dir, assert.fail), 'tray-4-retry');
  assert.deepEqual([session.id, session.entry_point, others], ['../s1', 'cli', []]);
  assert.ok(session.total_ms > 0);
});

test('nothing is traced where Pathways is not set up, the trace is off or the settings are broken', async () => {
  for (const settings of [false, 'trace: false\n', 'trace: [']) {
    const sandbox = new Sandbox({ settings });
    assert.equal(await fire(sandbox, 'SessionStart'), '');
    assert.equal(sandbox.exists('.git/pathways'), false);
  }
});

test('the time for which a session was closed is not counted', () => {
  const project = openProject(new Sandbox().dir, assert.fail);
  for (const [time, wasClosed] of [
    ['09:00', true],
    ['09:50', false],
    ['14:00', true],
    ['14:20', false],
  ])
    traceSession(project, 'main', 's', wasClosed, new Date(`2026-01-05T${time}Z`));
  assert.match(sessionsText(sessionsOn(project, 'main')), /\| 2026-01-05 09:00 \| 2026-01-05 14:20 \| 1 h 10 min \|/);
});
