import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { call, converse } from '../support/claude.ts';
import { assessmentOf } from '../support/hosted.ts';
import { Sandbox } from '../support/sandbox.ts';

const GOOD = assessmentOf('it races').replaceAll('`', '');
const BAD = GOOD.replace(' — src/a.js:1', '');
const sandbox = new Sandbox({ files: { 'src/a.js': 'one\n', 'notes/bad.md': BAD } });

async function replyTo(command, place = sandbox) {
  const input = { hook_event_name: 'PreToolUse', cwd: place.dir, tool_name: 'Bash', tool_input: { command } };
  return JSON.parse((await place.ok(['hook'], { input })) || '{}');
}

test('a malformed assessment is blocked however it is handed to gh', async () => {
  const lines = [
    `gh issue comment 4 --body '${BAD}'`,
    `GH_PAGER= gh issue comment 4 -b "$(cat <<'EOF'\n${BAD}EOF\n)"`,
    `gh issue comment 4 -F - <<EOF\n${BAD}EOF`,
    `cd notes && gh issue comment -R acme/tray 4 --body-file=bad.md`,
    `cat notes/bad.md | gh issue comment 4 --body-file -`,
    `cat > new.md <<'EOF'\n${BAD}EOF\ngh issue comment 4 --body-file new.md`,
  ];
  for (const line of lines)
    assert.match((await replyTo(line)).hookSpecificOutput?.permissionDecisionReason ?? '', /has no evidence/, line);
});

test('all else passes: good ones, plain comments, text known only at run time, and repositories that are not set up', async () => {
  const lines = [
    `gh issue comment 4 --body '${GOOD}'`,
    'gh issue comment 4 -b thanks',
    'gh issue comment 4 -b "$TEXT"',
    `echo 'gh issue comment 4 -F notes/bad.md'`,
    'sed -i s/a/b/ notes/bad.md && gh issue comment 4 -F notes/bad.md',
  ];
  for (const line of lines) assert.deepEqual(await replyTo(line), {}, line);
  assert.deepEqual(await replyTo(`gh issue comment 4 --body '${BAD}'`, new Sandbox({ settings: false })), {});
});

test('in Claude Code the bad one never reaches gh, and after the good one the model is told to compact', async () => {
  const gh = sandbox.write('../gh/gh', '#!/bin/sh\necho posted\n');
  chmodSync(gh, 0o755);
  sandbox.write('notes/good.md', GOOD);
  const script = ['bad', 'good'].map((name) =>
    call('Bash', { command: `gh issue comment 4 --body-file notes/${name}.md` }),
  );
  const env = { PATH: [sandbox.path('../gh'), sandbox.path('../programs'), '/usr/bin', '/bin'].join(':') };
  const { results, requests } = await converse(sandbox, { script, allow: ['Bash'], env });
  assert.deepEqual(
    results.map(({ isError }) => isError),
    [true, false],
  );
  assert.match(results[0].text, /has no evidence/);
  assert.match(requests.at(-1).text, /pathways issue compact 4/);
});

test('in Claude Code, `gh pr merge` starts the hook that cleans up, also when gh fails, and other gh calls start none', async () => {
  chmodSync(sandbox.write('../gh/gh', '#!/bin/sh\n[ "$3" != 2 ]\n'), 0o755);
  const script = ['pr view 1', 'pr merge 1', 'pr merge 2'].map((words) => call('Bash', { command: `gh ${words}` }));
  const env = { PATH: [sandbox.path('../gh'), sandbox.path('../programs'), '/usr/bin', '/bin'].join(':') };
  const { hooks } = await converse(sandbox, { script, allow: ['Bash'], env });
  const onTools = hooks.map(({ hook_event }) => hook_event).filter((event) => event.includes('Tool'));
  assert.deepEqual(onTools, ['PostToolUse', 'PostToolUseFailure']);
});
