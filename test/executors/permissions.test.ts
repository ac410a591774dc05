import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { executorPermissions, FORBIDDEN } from '../../lib/executors/permissions.ts';
import { ROOT } from '../support/paths.ts';

function check({ files = {}, commands = [], setup = [], allow = [] }, may, mayNot) {
  const manifests = { has: (name) => name in files, read: (name) => files[name] ?? '' };
  const prefixes = Object.values(executorPermissions({ commands, setup, allow, manifests })).flat();
  const isAllowed = (line) => prefixes.some((prefix) => `${line} `.startsWith(`${prefix} `));
  assert.deepEqual([...may, ...mayNot].filter(isAllowed), may);
}

test("a Node project's setup, scripts and tools are allowed, but not its releases or any package", () => {
  const scripts = { test: 'vitest run', 'build:web': 'rm -rf dist && vite build', release: 'np', exec: 'true' };
  const files = { 'package.json': JSON.stringify({ scripts, devDependencies: { typescript: '5' } }) };
  check(
    { files, setup: ['npm ci && npm run gen'] },
    ['npm ci', 'npm run gen', 'npm test -- a', 'npm run build:web', 'npx vitest run a.test.ts', 'npx tsc --noEmit'],
    ['npm run release', 'npm publish', 'npx jest', 'rm -rf dist', 'node a.js', 'pnpm test'],
  );
  check(
    { files: { ...files, 'pnpm-lock.yaml': '' } },
    ['pnpm test', 'pnpm exec tsc'],
    ['pnpm exec sh', 'pnpm release'],
  );
});

test("a check's runner may be given a single test", () => {
  check(
    { commands: ['node --import tsx --test test/', 'uv run pytest -q tests', './gradlew test --info', 'echo jest'] },
    ['node --import tsx --test a.ts', 'uv run pytest a.py::b', './gradlew test --tests A'],
    ['node a.js', 'uv run a.py', './gradlew publish', 'jest'],
  );
});

test('other manifests give their usual tools, and a broken one gives nothing', () => {
  const files = { 'pyproject.toml': '[tool.ruff]', 'go.mod': '', Makefile: 'test: a\ninstall:\n', 'package.json': '{' };
  check(
    { files },
    ['python -m pytest a.py', 'ruff check', 'go test ./a', 'make test'],
    ['python a.py', 'mypy', 'go run .', 'make install', 'npm test'],
  );
});

test('nothing allows what is forbidden', () => {
  check(
    { allow: ['git push origin', 'just gen'], commands: ['pathways accept'] },
    ['just gen'],
    ['git push origin', ...FORBIDDEN],
  );
  const policy = fs.readFileSync(`${ROOT}/lib/executors/gemini-policy.toml`, 'utf8');
  assert.deepEqual(JSON.parse(/commandPrefix = (.*)/.exec(policy)[1]), FORBIDDEN);
});
