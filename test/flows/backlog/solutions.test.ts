import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addSolution, checkerFor } from '../../../lib/flows/backlog/solutions.ts';
import { openProject } from '../../../lib/flows/project.ts';
import { jsonLines, STORE } from '../../support/backlog.ts';
import { Sandbox } from '../../support/sandbox.ts';

test("a solution may quote its score, and spell a file's action in any case", async () => {
  const issues = jsonLines([{ id: 'ISS-1', title: 'Fix', status: 'registered' }]);
  const project = openProject(new Sandbox({ files: { [`${STORE}/issues.jsonl`]: issues } }).dir, () => {});
  const tasks = [{ title: 'Do', files: [{ path: 'a.js', action: ' Create ' }], convergence: { criteria: ['Done'] } }];
  const add = (score) =>
    project.store.write((tables) =>
      addSolution(tables, tables.issues.require('ISS-1'), { score, tasks }, checkerFor(project)),
    );
  const { record } = await add(' 0.8');
  assert.deepEqual([record.score, record.tasks[0].files[0].action], [0.8, 'create']);
  await assert.rejects(add('high'), (error) => /score should be/.test(error.toString()));
});
