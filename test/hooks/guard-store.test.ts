import assert from 'node:assert/strict';
import { test } from 'node:test';
import { guardStore } from '../../lib/hooks/guard-store.ts';
import { ISSUES, STORE } from '../support/backlog.ts';
import { call, converse } from '../support/claude.ts';
import { Sandbox } from '../support/sandbox.ts';

const repo = new Sandbox({ commit: false });
const denialOf = (file_path) => guardStore({ cwd: repo.dir, input: { file_path } })?.deny;

test('each data file is refused with its verb', () => {
  assert.match(denialOf(ISSUES), /pathways issue create/);
  assert.match(denialOf(`${STORE}/discoveries/../solutions/A.jsonl`), /pathways issue solution/);
  assert.match(denialOf(`${STORE}/queues/index.json`), /pathways queue switch/);
  assert.match(denialOf(`${STORE}/queues/Q.json`), /pathways queue form/);
});

test('the folders of prompts, and other repositories, are left alone', () => {
  for (const name of ['discoveries/DSC-1/issues.jsonl', 'conflicts/CFT-1.json', 'ISS-1/.task/TASK-1.json'])
    assert.equal(denialOf(`${STORE}/${name}`), undefined);
  assert.equal(denialOf(new Sandbox({ settings: false, commit: false }).path(ISSUES)), undefined);
});

test('in the real Claude Code, a Write to the store is blocked and one to discoveries is not', async () => {
  const files = [ISSUES, `${STORE}/discoveries/DSC-1/state.json`];
  const script = files.map((file) => call('Write', { file_path: repo.path(file), content: '{}\n' }));
  const { results } = await converse(repo, { mode: 'acceptEdits', script });
  assert.match(results[0].text, /Pathways blocked[\s\S]*pathways issue create/);
  assert.deepEqual(
    files.map((file) => repo.exists(file)),
    [false, true],
  );
});
