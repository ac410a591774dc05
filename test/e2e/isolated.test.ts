// Conversations that the real Claude Code confines to a worktree of its own.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { call, converse } from '../support/claude.ts';
import { queued, until } from '../support/execution.ts';
import { Sandbox } from '../support/sandbox.ts';

const bash = (command) => call('Bash', { command });
const write = (file_path) => call('Write', { file_path, content: 'done\n' });
const FLAT = { worktree: '.claude/worktrees/{pid}-{slug}' };

async function isolated(sandbox, script) {
  const options = { script, mode: 'acceptEdits', allow: ['Bash', 'Skill'], flags: ['--worktree', 'own'] };
  const { results, denials } = await converse(sandbox, options);
  assert.deepEqual([results.filter(({ isError }) => isError), denials], [[], []]);
  return results;
}

test('an issue is solved and merged in the worktree of the conversation, with the default naming', async () => {
  const sandbox = new Sandbox({ settings: 'prefixes:\n  local: TRAY\nchecks: ["test -f a.txt"]\n' });
  sandbox.git('switch', '--quiet', '-c', 'develop');
  sandbox.commit('Develop');
  await sandbox.ok(['mint', 'Retry uploads']);
  await isolated(sandbox, [
    call('Skill', { skill: 'pathways:solving' }),
    bash('pathways start TRAY-1 --json'),
    (results) => write(`${JSON.parse(results.at(-1).text).worktree}/a.txt`),
    bash('git add a.txt && git commit -m "Add a"'),
    bash('pathways pr gate && pathways pr open && pathways pr ready && pathways pr merge'),
  ]);
  assert.equal(sandbox.git('diff', '--name-only', 'main', 'develop'), 'a.txt');
  assert.ok(sandbox.exists('.claude/worktrees/own/a.txt'));
});

test('work that has a flat worktree already is entered unasked', async () => {
  const sandbox = new Sandbox({ settings: JSON.stringify({ naming: FLAT }) });
  const { worktree } = await sandbox.json(['start', 'Tidy up']);
  await isolated(sandbox, [
    bash('pathways start "Tidy up" --json'),
    (results) => call('EnterWorktree', { path: JSON.parse(results.at(-1).text).worktree }),
    write(`${worktree}/a.txt`),
    bash('git add a.txt && git commit -m "Add a"'),
  ]);
  assert.equal(sandbox.git('diff', '--name-only', 'main', 'feat/tidy-up'), 'a.txt');
});

test('a detached run builds on the real base, and outlives the conversation and its worktree', async () => {
  const sandbox = new Sandbox();
  const go = sandbox.path('../go');
  const work = `until [ -e '${go}' ]; do sleep 0.05; done; f=$(basename "$PWD").txt; echo x > $f; git add $f; git commit -qm $f`;
  sandbox.write('.claude/pathways.yml', { naming: FLAT, executors: { mine: ['sh', '-c', work] } });
  sandbox.commit('Set up');
  const shop = await queued({ a: {}, b: {}, c: {} }, {}, sandbox);
  let log;
  try {
    const [started] = await isolated(sandbox, [
      bash('pathways queue run --executor mine --parallel 2 --detach --json'),
    ]);
    log = JSON.parse(started.text).log;
    sandbox.git('worktree', 'remove', '--force', '--force', '.claude/worktrees/own');
  } finally {
    sandbox.write(go, '');
  }
  // The run still clears up after the last landing, and its report comes after that.
  await until(() => /3 items landed[\s\S]*queue finish/.test(sandbox.read(log)));
  assert.deepEqual([shop.record.integration.base, shop.landedFiles().length], ['main', 3]);
});
