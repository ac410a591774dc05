import assert from 'node:assert/strict';
import { test } from 'node:test';
import { proposeForRepository } from '../../lib/planning/proposals/subfolders.ts';

const NODE = JSON.stringify({ scripts: { test: 'node --test' }, dependencies: { a: '1' } });

const propose = (files, here = '', venvs = {}) =>
  proposeForRepository({
    files: Object.keys(files),
    read: (file) => files[file],
    hasVenv: false,
    isInstalled: () => false,
    included: [],
    here,
    isCheckedOut: () => true,
    venvIn: (folder) => venvs[folder],
  });

test('the project that the user is in is proposed, with its inputs named from the top', () => {
  const { checks, setup } = propose({ 'go.mod': '', 'my shop/package.json': NODE }, 'my shop/src');
  assert.deepEqual(checks, ["cd 'my shop' && npm test"]);
  assert.deepEqual(setup, [{ run: "cd 'my shop' && npm install --no-package-lock", inputs: ['my shop/package.json'] }]);
});

test("a workspace's member gets the workspace's checks, unless those are for another language", () => {
  const files = { 'package.json': '{"workspaces":["a"]}', 'a/package.json': NODE };
  assert.deepEqual(propose(files, 'a').checks, ['npm run test --workspaces --if-present']);
  const mixed = { ...files, 'pyproject.toml': '[tool.uv.workspace]', 'api/pyproject.toml': 'pytest' };
  assert.deepEqual(propose(mixed, 'api').checks, ['cd api && uv run pytest']);
});

test('from the top, a few projects are all proposed, but not examples, and not many', () => {
  const files = { 'api/pyproject.toml': 'pytest', 'web/package.json': NODE, 'examples/x/package.json': NODE };
  const { checks, copy } = propose(files, '', { api: '.venv' });
  assert.deepEqual([checks, copy], [['cd api && .venv/bin/pytest', 'cd web && npm test'], ['api/.venv']]);
  assert.deepEqual(propose(Object.fromEntries([...'abcdef'].map((name) => [`${name}/go.mod`, '']))).checks, []);
});
