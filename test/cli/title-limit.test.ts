import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ISSUES, issueRecord, jsonLines } from '../support/backlog.ts';
import { Sandbox } from '../support/sandbox.ts';

test('a title that is typed is held to the limit, and one that is stored stays usable', async () => {
  const sandbox = new Sandbox();
  const title = 'a'.repeat(241);
  const stored = sandbox.read(sandbox.write(ISSUES, jsonLines([issueRecord('OLD-1', { title })])));
  for (const args of [
    ['create', '--data', { title }],
    ['init', 'NEW-1', '--title', title],
    ['update', 'OLD-1', '--title', 'b'.repeat(241)],
  ])
    assert.match(await sandbox.refused(['issue', ...args]), /241 characters, and may have 240/);
  assert.equal(sandbox.read(ISSUES), stored);
  await sandbox.ok(['issue', 'update', 'OLD-1', '--priority', '1', '--title', title]);
  await sandbox.ok(['issue', 'create', '--data', { title: title.slice(1) }]);
});
