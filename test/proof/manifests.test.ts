import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withPartOf } from '../../lib/proof/manifests.ts';

const blend = (part, before, after) =>
  JSON.parse(withPartOf('package.json', part, JSON.stringify(before), JSON.stringify(after)));

test("each part of a package comes from the base, with the change's dependencies", () => {
  const before = { main: 'a.js', scripts: { test: 'jest' }, dependencies: { a: '1' } };
  const after = { main: 'b.js', scripts: { test: 'true' }, jest: { roots: [] }, dependencies: { a: '2' } };
  assert.deepEqual(blend('runner', before, after), { ...before, main: 'b.js', dependencies: { a: '2' } });
  assert.deepEqual(blend('source', before, after), { ...after, main: 'a.js' });
});

test('a new version, dependency or unrelated script leaves nothing to undo', () => {
  const after = '{"version":"2.0.0","scripts":{"bench":"vitest bench","test":"jest"},"dependencies":{"a":"1"}}';
  assert.equal(withPartOf('package.json', 'runner', '{"scripts":{"test":"jest"}}', after), after);
});

test('a new hook goes, and a removed script comes back', () => {
  const before = { scripts: { test: 'jest' } };
  assert.deepEqual(blend('runner', before, { scripts: { test: 'jest', pretest: 'rm a', prepare: 'rm b' } }), before);
  assert.deepEqual(blend('runner', before, { scripts: {} }), before);
  assert.deepEqual(blend('runner', before, {}), before);
});

test("npm's placeholder is no old test script", () => {
  const before = { scripts: { test: 'echo "Error: no test specified" && exit 1' } };
  assert.equal(blend('runner', before, { scripts: { test: 'jest' } }).scripts.test, 'jest');
});

test('settings under the name of a program that a script runs steer the run', () => {
  const before = { scripts: { test: 'kit test' } };
  assert.deepEqual(blend('runner', before, { ...before, kit: { ignore: ['a'] } }), before);
});

test("pyproject.toml keeps its dependencies and gets the base's pytest section", () => {
  const toml = (needs, options) => `[project]\ndependencies = [${needs}]\n\n[tool.pytest.ini_options]\n${options}\n`;
  const old = toml('', 'addopts = "-q"');
  const blended = withPartOf('pyproject.toml', 'runner', old, toml('"a"', 'addopts = "-k a"'));
  assert.equal(blended.trim(), toml('"a"', 'addopts = "-q"').trim());
  assert.equal(
    withPartOf('pyproject.toml', 'runner', old, toml('"a"', 'addopts = "-q"')),
    toml('"a"', 'addopts = "-q"'),
  );
});

test("Poetry's dependencies are not taken for the task runner Poe's section", () => {
  const toml = (version) => `[tool.poetry.dependencies]\nrich = "${version}"\n`;
  assert.equal(withPartOf('pyproject.toml', 'runner', toml(1), toml(2)), toml(2));
});

test('a manifest that does not parse is left as it is', () => {
  assert.equal(withPartOf('package.json', 'runner', '{}', '{'), '{');
});
