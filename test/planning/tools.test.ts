import assert from 'node:assert/strict';
import { test } from 'node:test';
import { adviseTools } from '../../lib/planning/proposals/tools.ts';

const BOTH = ['.worktrees', '.claude/worktrees'];
const advice = (files, folders = ['.worktrees']) => adviseTools((file) => files[file], folders);
const using = (devDependencies, rest = {}) => ({ 'package.json': JSON.stringify({ devDependencies, ...rest }) });

test('each tool gets a line that is anchored at the top, and none once it has that line', () => {
  const files = { ...using({ jest: '30', vitest: '3', prettier: '3' }), 'eslint.config.js': 'export default [];' };
  const given = advice(files, BOTH);
  assert.deepEqual(
    given.map(({ file, line }) => [file, line]),
    [
      ['package.json', '"modulePathIgnorePatterns": ["<rootDir>/.worktrees/", "<rootDir>/.claude/worktrees/"]'],
      ['vitest.config.mjs', "exclude: [...configDefaults.exclude, '.worktrees/**', '.claude/worktrees/**']"],
      ['eslint.config.js', "{ ignores: ['.worktrees/', '.claude/worktrees/'] }"],
      ['.prettierignore', '/.worktrees/\n/.claude/worktrees/'],
    ],
  );
  const [jest, vitest, eslint, prettier] = given.map(({ line }) => line);
  const mended = {
    ...using({ jest: '30', vitest: '3', prettier: '3' }, { jest: JSON.parse(`{${jest}}`) }),
    'vitest.config.mjs': `export default { test: { coverage: { include: ['src'] }, ${vitest} } };`,
    'eslint.config.js': `export default [${eslint}];`,
    '.prettierignore': `\uFEFF${prettier.replace('\n', '\r\n')}`,
  };
  assert.deepEqual(advice(mended, BOTH), []);
  assert.deepEqual(advice(files, []), []);
});

test("jest's unanchored pattern is named as the cause of an empty worktree", () => {
  const [{ problem, place }] = advice({ 'jest.config.js': "x = { testPathIgnorePatterns: ['/\\\\.worktrees/'] }" });
  assert.match(problem, /finds no tests inside a worktree/);
  assert.match(place, /in place of/);
});

for (const [name, files, tools] of [
  ['a broken manifest', { 'package.json': '{' }, []],
  ['jest with roots', { 'jest.config.ts': "x = { roots: ['<rootDir>/src'] }" }, []],
  ['jest with the top as a root', { 'jest.config.ts': "x = { roots: ['<rootDir>'] }" }, ['jest']],
  ['a line in a comment', { 'eslint.config.js': "// { ignores: ['.worktrees/'] }" }, ['eslint']],
  ['vitest with its own folder', { 'vitest.config.ts': "x = { test: { include: ['test/**/*.{js,ts}'] } }" }, []],
  ['vitest with narrow coverage', { 'vitest.config.ts': "x = { test: { coverage: { include: ['a'] } } }" }, ['vitest']],
  ['eslintrc, which skips hidden folders', { '.eslintrc.json': '{}' }, []],
  ['prettier 3 with .gitignore', { ...using({ prettier: '^3.1.0' }), '.gitignore': '.worktrees\n' }, []],
  ['prettier 2 with .gitignore', { ...using({ prettier: '^2.8.0' }), '.gitignore': '.worktrees\n' }, ['prettier']],
])
  test(`${name}: advice for ${tools[0] ?? 'nothing'}`, () =>
    assert.deepEqual(
      advice(files).map(({ tool }) => tool),
      tools,
    ));

test('biome gets the line that fits its version and its list, and none once worktrees are left out', () => {
  const line = (version, config, more = {}) =>
    advice({ ...using({ '@biomejs/biome': version }), 'biome.json': JSON.stringify(config), ...more })[0]?.line;
  assert.equal(line('2.1.3', {}), '"includes": ["**", "!.worktrees"]');
  assert.equal(line('2.1.3', { files: { includes: ['src/**'] } }), '"!.worktrees"');
  assert.equal(line('2.1.3', { files: { includes: ['**', '!.worktrees'] } }), undefined);
  assert.equal(line('^1.9.4', {}), '"ignore": [".worktrees"]');
  assert.equal(line('^1.9.4', { files: { ignore: ['.worktrees'] } }), undefined);
  const vcs = { enabled: true, useIgnoreFile: true };
  assert.equal(line('2.1.3', { vcs }), '"includes": ["**", "!.worktrees"]');
  assert.equal(line('2.1.3', { vcs }, { '.gitignore': '.worktrees/\n' }), undefined);
  assert.equal(line('2.6.11', { vcs }), undefined);
});
