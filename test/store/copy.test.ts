import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { STORE } from '../support/backlog.ts';
import { Sandbox } from '../support/sandbox.ts';

const mint = async (sandbox, title) => (await sandbox.json(['mint', title, '--body', 'What we found'])).pid;

test('after git clean the store comes back as it last was, the command says so, and no PID is given out again', async () => {
  const sandbox = new Sandbox();
  await mint(sandbox, 'First');
  sandbox.write(`${STORE}/discoveries/by-a-prompt.json`, {});
  sandbox.write(`${STORE}/discoveries/gone.json`, {});
  await mint(sandbox, 'Second');
  fs.rmSync(sandbox.path(STORE, 'discoveries/gone.json'));
  await sandbox.ok(['issue', 'edit', 'TRAY-1', '--body', 'Edited']);
  const before = sandbox.snapshot(STORE);
  sandbox.git('clean', '-fdxq');
  const { stdout, stderr } = await sandbox.run(['issue', 'list']);
  assert.match(stdout, /First[\s\S]*Second|Second[\s\S]*First/);
  assert.match(stderr, /store was gone.*restored from .*\.git.*pathways clean --store/);
  assert.deepEqual(sandbox.snapshot(STORE), before);
  sandbox.git('clean', '-fdxq');
  const pids = await Promise.all(['A', 'B', 'C'].map((title) => mint(sandbox, title)));
  assert.deepEqual(pids.sort(), ['TRAY-3', 'TRAY-4', 'TRAY-5']);
});

test('a store that lacks only a part is left as it is', async () => {
  const sandbox = new Sandbox();
  await mint(sandbox, 'First');
  fs.rmSync(sandbox.path(STORE, 'issues.jsonl'));
  assert.doesNotMatch(await sandbox.ok(['issue', 'list']), /First/);
});

test('clean --store starts over, and keeps the old store', async () => {
  const sandbox = new Sandbox();
  await mint(sandbox, 'First');
  await sandbox.ok(['clean', '--store', '--dry-run']);
  const { kept_in } = await sandbox.json(['clean', '--store']);
  assert.match(sandbox.read(`${kept_in}/issues.jsonl`), /First/);
  assert.equal(await mint(sandbox, 'Anew'), 'TRAY-1');
  sandbox.git('clean', '-fdxq');
  assert.doesNotMatch(await sandbox.ok(['issue', 'list']), /First/);
});

test('a tracked store that another branch lacks is not put there', async () => {
  const sandbox = new Sandbox();
  sandbox.git('switch', '--quiet', '--create', 'backlog');
  await mint(sandbox, 'First');
  sandbox.git('add', '--force', STORE);
  sandbox.commit('Track the store');
  sandbox.git('switch', '--quiet', 'main');
  assert.doesNotMatch(await sandbox.ok(['issue', 'list']), /First/);
  assert.equal(sandbox.exists(STORE), false);
});
