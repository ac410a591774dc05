import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Sandbox } from '../../support/sandbox.ts';

/** A branch with one commit, and a cache folder of its own. */
function branch(settings, files = {}) {
  const sandbox = new Sandbox({ settings: JSON.stringify(settings), files: { 'app.sh': 'true\n', ...files } });
  sandbox.env.XDG_CACHE_HOME = path.join(sandbox.scratch, 'cache');
  sandbox.git('checkout', '--quiet', '-b', 'work');
  sandbox.commit('Work');
  return sandbox;
}

const prove = async (sandbox, options?) =>
  JSON.parse((await sandbox.run(['prove', '--fresh', '--json'], options)).stdout);
const passes = async (sandbox, options?) => assert.deepEqual((await prove(sandbox, options)).failure, undefined);
const noted = (sandbox, name) => fs.readFileSync(path.join(sandbox.temp, name), 'utf8').trim().split('\n');
const roomsIn = (sandbox) => fs.readdirSync(path.join(sandbox.env.XDG_CACHE_HOME, 'pathways/rooms'));

test('a room holds the commit and what copy names, outside the project, and git works there', async () => {
  const checks = [
    'find . -type f ! -path "./.git/*" | LC_ALL=C sort > $TMPDIR/files; cat config/app > $TMPDIR/app',
    'printf "%s\\n" "$PWD" "$SOURCES" "$(git describe)" "$(git status --porcelain)." > $TMPDIR/seen',
  ];
  const sandbox = branch({ checks, copy: ['config'] }, { '.gitignore': 'secret\n', 'config/app': 'committed\n' });
  sandbox.git('tag', '--message', 'One', 'v1');
  sandbox.write('.git/info/exclude', 'local\n');
  for (const file of ['secret', 'config/local', 'config/app']) sandbox.write(file, 'not committed\n');
  await passes(sandbox, { env: { SOURCES: sandbox.path('config'), NO_PATH: `/${'x'.repeat(300)}` } });
  assert.deepEqual(noted(sandbox, 'files'), [
    './.claude/pathways.yml',
    './.gitignore',
    './app.sh',
    './config/app',
    './config/local',
  ]);
  assert.deepEqual(noted(sandbox, 'app'), ['committed']);
  const [room, ...seen] = noted(sandbox, 'seen');
  assert.ok(room.startsWith(sandbox.env.XDG_CACHE_HOME));
  assert.deepEqual(seen, [`${room}/config`, 'v1', '.']);
  assert.equal(sandbox.git('worktree', 'list').split('\n').length, 1);
});

test('a line with inputs is skipped until they change, and nothing else that a run left stays', async () => {
  const setup = [
    { run: 'echo install >> $TMPDIR/runs; mkdir deps; cp lock deps/a', inputs: ['lock'] },
    'echo plain >> $TMPDIR/runs; mkdir built',
  ];
  const checks = [
    'cmp lock deps/a && mkdir left deps/left .git/left ../left && ! git config a.b && git config a.b c && sh app.sh',
  ];
  const sandbox = branch({ setup, checks }, { lock: '1' });
  await passes(sandbox);
  sandbox.write('app.sh', 'printf 2 > deps/a\n');
  sandbox.commit('Spoil what was installed');
  await passes(sandbox);
  sandbox.write('app.sh', 'true\n');
  sandbox.commit('Leave it');
  await passes(sandbox);
  sandbox.write('lock', '3');
  sandbox.commit('Change an input');
  await passes(sandbox);
  assert.equal(noted(sandbox, 'runs').join(' '), 'install plain plain install plain install plain');
});

test('a line with inputs that removes a file is never skipped', async () => {
  const sandbox = branch({ setup: [{ run: 'rm old', inputs: ['app.sh'] }], checks: ['test ! -e old'] }, { old: '' });
  await passes(sandbox);
  await passes(sandbox);
});

test('a check that changes a tracked file fails', async () => {
  const { grade, failure } = await prove(branch({ checks: ['echo : >> app.sh'] }));
  assert.equal(grade, 'failed');
  assert.match(failure[0], /^app\.sh changed while the checks ran/);
});

test('a submodule needs no push, and setup may install into it', async () => {
  const library = new Sandbox({ settings: false, files: { value: '1' } });
  const setup = [{ run: 'mkdir sub/deps', inputs: ['.gitmodules'] }];
  const sandbox = branch({ setup, checks: ['grep 2 sub/value && test -d sub/deps'] });
  sandbox.git('-c', 'protocol.file.allow=always', 'submodule', 'add', library.dir, 'sub');
  sandbox.write('sub/value', '2');
  sandbox.commit('Not pushed', 'sub');
  sandbox.commit('Use it');
  await passes(sandbox);
  await passes(sandbox);
});

test('neither a room nor a worktree keeps core.hooksPath, and a worktree may use what only the project has', async () => {
  const setup = ['git config core.hooksPath "$PWD/hooks"', 'echo "$KEY" >> $TMPDIR/keys'];
  const sandbox = branch({ setup, checks: ['true'] }, { '.gitignore': 'key\n' });
  const env = { KEY: sandbox.write('key', '') };
  sandbox.git('config', 'core.hooksPath', 'mine');
  await passes(sandbox, { env });
  await sandbox.ok(['start', 'Tidy up'], { env });
  assert.equal(sandbox.git('config', 'core.hooksPath'), 'mine');
  assert.deepEqual(
    noted(sandbox, 'keys').map((key) => key === env.KEY),
    [false, true],
  );
});

test('the rooms of a repository that is gone are reclaimed', async () => {
  const [gone, kept] = [branch({ checks: ['true'] }), branch({ checks: ['true'] })];
  kept.env.XDG_CACHE_HOME = gone.env.XDG_CACHE_HOME;
  await passes(gone);
  const [old] = roomsIn(gone);
  fs.rmSync(gone.dir, { recursive: true });
  await passes(kept);
  assert.deepEqual(
    roomsIn(kept).map((name) => name === old),
    [false],
  );
});
