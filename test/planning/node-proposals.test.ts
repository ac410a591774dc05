import assert from 'node:assert/strict';
import { test } from 'node:test';
import { nodeProposal } from '../../lib/planning/proposals/node.ts';

const PACKAGE = { scripts: { test: 'jest' }, devDependencies: { jest: '29' } };

function propose(manifest, others = {}) {
  const contents = { 'package.json': { ...PACKAGE, ...manifest }, ...others };
  return nodeProposal({ files: Object.keys(contents), read: (file) => JSON.stringify(contents[file]) });
}

for (const [lockfile, packageManager, run, check] of [
  ['package-lock.json', undefined, 'npm ci', 'npm test'],
  ['pnpm-lock.yaml', undefined, 'pnpm install --frozen-lockfile', 'pnpm test'],
  ['yarn.lock', undefined, 'yarn install --frozen-lockfile', 'yarn test'],
  ['yarn.lock', 'yarn@4.1.0', 'yarn install --immutable', 'yarn test'],
  ['bun.lock', undefined, 'bun install --frozen-lockfile', 'bun run test'],
]) {
  test(`${lockfile} is installed with ${run}`, () => {
    assert.deepEqual(propose({ packageManager }, { [lockfile]: '' }), {
      checks: [check],
      setup: [{ run, inputs: ['package.json', lockfile] }],
    });
  });
}

test('without a lockfile none is written, and without dependencies nothing is installed', () => {
  assert.deepEqual(propose({}).setup, [{ run: 'npm install --no-package-lock', inputs: ['package.json'] }]);
  assert.deepEqual(propose({ devDependencies: {} }).setup, []);
});

test("lint and typecheck come first, and npm's placeholder is no check", () => {
  const scripts = { test: 'echo "Error: no test specified" && exit 1', typecheck: 'tsc', lint: 'eslint .' };
  assert.deepEqual(propose({ scripts }).checks, ['npm run lint', 'npm run typecheck']);
});

test('an install that builds the source runs every time, but one that only adds hooks does not', () => {
  const setupWith = (prepare) => propose({ scripts: { test: 'jest', prepare } }).setup[0];
  assert.equal(setupWith('tsc'), 'npm install --no-package-lock');
  assert.deepEqual(setupWith('husky install').inputs, ['package.json']);
});

test('a workspace tests every package, after building what they load of each other', () => {
  const member = { main: 'dist/index.js', scripts: { test: 'jest', build: 'tsc' } };
  assert.deepEqual(propose({ workspaces: ['packages/*'], scripts: {} }, { 'packages/a/package.json': member }), {
    checks: ['npm run test --workspaces --if-present'],
    setup: [
      { run: 'npm install --no-package-lock', inputs: ['**/package.json'] },
      'npm run build --workspaces --if-present',
    ],
  });
});
