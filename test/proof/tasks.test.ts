import assert from 'node:assert/strict';
import { test } from 'node:test';
import { accountFor } from '../../lib/proof/tasks.ts';

const TASKS = [
  { id: 'T1', files: ['src/a.js'] },
  { id: 'T2', files: ['docs/'] },
  { id: 'T3', files: [] },
];
const found = (work, tasks = TASKS) =>
  accountFor(tasks, { files: [], taskIds: [], ...work }).map(({ kind, files }) => [kind, files]);

test('a task is done by one of its files or by its trailer, and one without files is exempt', () => {
  assert.deepEqual(found({ files: ['src/a.js', 'docs/a.md'] }), []);
  assert.deepEqual(found({ files: ['src/a.js'], taskIds: ['t2'] }), []);
  assert.deepEqual(found({}, TASKS.slice(2)), []);
});

test('some tasks of several leave the rest unfinished', () => {
  assert.deepEqual(found({ files: ['src/a.js'] }), [['unfinished-task', ['docs/']]]);
});

test('trailers do not hide that nothing planned was touched', () => {
  assert.deepEqual(found({ files: ['NOTES.md'], taskIds: ['T1', 'T2'] }), [['untouched-task', ['src/a.js', 'docs/']]]);
});

test("a blocked executor's reason is kept, on one line", () => {
  const [{ kind, message }] = accountFor([], { files: [], taskIds: [], blocked: 'No\nkey' });
  assert.deepEqual([kind, message], ['blocked', 'Its executor said that it is blocked: No key']);
});
