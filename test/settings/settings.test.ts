import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openProject } from '../../lib/flows/project.ts';
import { withPrefix } from '../../lib/settings/edit.ts';
import { loadSettings, parseSettings } from '../../lib/settings/settings.ts';
import { Sandbox } from '../support/sandbox.ts';

const FILE = '.claude/pathways.yml';

test('later files win key by key, and a worktree gets those of the main checkout', () => {
  const repo = new Sandbox({ settings: 'checks: [committed]\n' });
  repo.git('worktree', 'add', '--quiet', '../linked');
  repo.write(`${repo.home}/${FILE}`, 'checks: [home]\nsetup: [home]\ncopy: [home]\nnaming:\n  pr: "{pid}: {title}"\n');
  repo.write(FILE, 'checks: [project]\nsetup: [project]\ncopy:\nnaming:\n  branch: "{type}/{prefix}-{n}"\n');
  repo.write('.claude/pathways.local.yml', 'checks: [local]\n');
  process.env.HOME = repo.home;
  const { checks, setup, copy, naming } = openProject(repo.path('../linked'), assert.fail).settings;
  assert.deepEqual([checks, setup, copy], [['local'], ['project'], ['home']]);
  assert.deepEqual(naming, { branch: '{type}/{prefix}-{n}', pr: '{pid}: {title}', worktree: '.worktrees/{branch}' });
});

test('a bad template or prefix is blamed on the file that holds it', () => {
  const repo = new Sandbox({ git: false });
  process.env.HOME = repo.home;
  const blamed = (...files) =>
    assert.throws(() => loadSettings(repo.dir), {
      message: `The configuration in ${files.join(' and ')} is not valid.`,
    });
  const home = repo.write(`${repo.home}/${FILE}`, 'naming: { branch: "{slug}" }\n');
  blamed(home);
  repo.write(home, '');
  const local = repo.write('.claude/pathways.local.yml', 'prefixes: { acme/tray: GH }\n');
  blamed(local);
  repo.write(local, 'prefixes: { acme/tray: TRAY }\n');
  blamed(repo.path(FILE), local);
});

for (const [text, message] of [
  ['cheks: []', /cheks is not a known key; the nearest is checks/],
  ['naming:\n  brnch: x', /naming\.brnch .* naming\.branch/],
  ['checks: npm test', /checks should be a list/],
  ['prefixes:\n  local: tray', /prefixes\.local should be upper-case/],
  ['- a list', /should be a mapping/],
  ['checks: []\nchecks: []', /not valid YAML at line 2/],
]) {
  test(`${JSON.stringify(text)} is refused, with the file named`, () => {
    assert.throws(() => parseSettings(text, FILE), message);
    assert.throws(() => parseSettings(text, FILE), /pathways\.yml/);
  });
}

for (const [before, after] of [
  ['# Ours\nchecks: [a]', '# Ours\nchecks: [a]\nprefixes:\n  local: TRAY\n'],
  ['prefixes: # why\r\n    a/b: AB\r\n', 'prefixes: # why\r\n    local: TRAY\r\n    a/b: AB\r\n'],
  ['prefixes: { a/b: AB }\n', 'prefixes: { local: TRAY, a/b: AB }\n'],
  ['prefixes: {}\n', 'prefixes: { local: TRAY }\n'],
  ['prefixes:', 'prefixes:\n  local: TRAY\n'],
  ['', 'prefixes:\n  local: TRAY\n'],
]) {
  test(`a prefix is added to ${JSON.stringify(before)} with its layout kept`, () => {
    assert.equal(withPrefix(before, 'local', 'TRAY'), after);
  });
}

test('init proposes checks, keeps its own files out of git and is safe to repeat', async () => {
  const repo = new Sandbox({ settings: false, files: { 'package.json': { scripts: { test: 'node --test' } } } });
  await repo.ok(['init', '--dry-run']);
  assert.match(await repo.refused(['init', '--prefix', '9x']), /--prefix should be/);
  assert.equal(repo.exists(FILE), false);

  await repo.ok(['init']);
  assert.deepEqual(parseSettings(repo.read(FILE), FILE), { prefixes: { local: 'TRAY' }, checks: ['npm test'] });
  for (const file of ['.workflow/issues/a', '.worktrees/a/b', '.claude/pathways.local.yml']) repo.write(file, '');
  assert.equal(repo.git('status', '--porcelain', '--untracked-files=all'), `?? ${FILE}`);

  const excluded = repo.read('.git/info/exclude');
  assert.equal((await repo.json(['init'])).changed, false);
  assert.equal(repo.read('.git/info/exclude'), excluded);
  assert.match(await repo.refused(['init', '--prefix', 'OTHER']), /already has the prefix TRAY/);
});
