import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { Sandbox } from '../../support/sandbox.ts';

const PYTHON = execFileSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).trim();
const WHERE = 'python -c "import calc, dependency; print(calc.__file__)" > $TMPDIR/where';

/** A project whose path has a space, with a virtualenv that holds one dependency. */
function project(settings, source = 'src/calc', venv = '.venv') {
  const sandbox = new Sandbox({
    name: 'my calc',
    settings: JSON.stringify(settings),
    files: { '.gitignore': '.venv\n__pycache__\n', 'pyproject.toml': '', [`${source}/__init__.py`]: '' },
  });
  sandbox.env.XDG_CACHE_HOME = path.join(sandbox.scratch, 'cache');
  execFileSync(PYTHON, ['-m', 'venv', '--without-pip', sandbox.path(venv)]);
  const site = path.join(venv, 'lib', fs.readdirSync(sandbox.path(venv, 'lib'))[0], 'site-packages');
  const install = (file, content) => sandbox.write(path.join(site, file), content);
  install('dependency.py', '');
  return { sandbox, install };
}

/** Proves a change from a worktree, so that the main checkout keeps the old code. */
async function prove(sandbox, change = (_: string) => {}, env = {}) {
  const cwd = path.join(sandbox.scratch, `work-${sandbox.git('branch').length}`);
  sandbox.git('worktree', 'add', '--quiet', cwd);
  change(cwd);
  sandbox.commit('Change', cwd);
  return JSON.parse((await sandbox.run(['prove', '--json'], { cwd, env })).stdout);
}

const noted = (sandbox, name = 'where') => fs.readFileSync(path.join(sandbox.temp, name), 'utf8').trim();

/** An import hook with a table, as setuptools installs for a flat layout. */
const finderFor = (folder) => `
import importlib.util, os, sys
MAPPING = {'calc': ${JSON.stringify(folder)}}
class Finder:
    @staticmethod
    def find_spec(name, path=None, target=None):
        file = os.path.join(MAPPING.get(name, '/nowhere'), '__init__.py')
        return importlib.util.spec_from_file_location(name, file) if os.path.exists(file) else None
sys.meta_path.append(Finder)
`;

const INSTALLS = {
  'a .pth file': ['lib/calc', ({ sandbox, install }) => install('calc.pth', `${sandbox.path('lib')}\n`)],
  'an import hook': [
    'lib/calc',
    ({ sandbox, install }) => {
      install('__editable___calc_finder.py', finderFor(sandbox.path('lib/calc')));
      install('__editable__.calc.pth', 'import __editable___calc_finder\n');
    },
  ],
  'a copy': [
    'src/calc',
    ({ sandbox, install }) => {
      install('calc/__init__.py', '');
      install('calc-1.dist-info/RECORD', 'calc/__init__.py,,\n');
      install('calc-1.dist-info/direct_url.json', { url: pathToFileURL(sandbox.dir).href, dir_info: {} });
    },
  ],
} as const;

for (const [kind, [source, installProject]] of Object.entries(INSTALLS))
  test(`a project installed as ${kind} is imported from the room, and missed when it is deleted`, async () => {
    const made = project({ checks: [WHERE] }, source);
    const { sandbox } = made;
    installProject(made);
    assert.equal((await prove(sandbox)).grade, 'checked');
    assert.ok(noted(sandbox).startsWith(sandbox.env.XDG_CACHE_HOME));
    const active = { VIRTUAL_ENV: sandbox.path('.venv'), PATH: `${sandbox.path('.venv/bin')}:${sandbox.env.PATH}` };
    const { failure } = await prove(sandbox, (cwd) => fs.rmSync(path.join(cwd, source), { recursive: true }), active);
    assert.match(failure.join('\n'), /No module named 'calc'/);
  });

test("a worktree imports its own code, and what its setup installs leaves the user's virtualenv alone", async () => {
  const setup = [
    `echo "$PWD/src" > "$(python -c 'import site; print(site.getsitepackages()[0])')/calc.pth"`,
    '.venv/bin/tool && echo newer > .venv/bin/tool',
  ];
  const { sandbox, install } = project({ setup });
  install('calc.pth', `${sandbox.path('src')}\n`);
  install('vendored.pth', `${path.dirname(sandbox.write('.venv/src/vendored.py', ''))}\n`);
  fs.chmodSync(sandbox.write('.venv/bin/tool', `#!/bin/sh\nexit 0\n${'#'.repeat(70_000)}`), 0o755);
  const contents = () => [sandbox.snapshot('.venv/lib'), sandbox.read('.venv/bin/tool')];
  const before = contents();
  const { worktree } = await sandbox.json(['start', 'Tidy up']);
  assert.deepEqual(contents(), before);
  const line = '. .venv/bin/activate && python -c "import calc, dependency, vendored; print(calc.__file__)"';
  const found = execFileSync('sh', ['-c', line], { cwd: worktree, env: sandbox.env, encoding: 'utf8' });
  assert.equal(found.trim(), path.join(worktree, 'src/calc/__init__.py'));
});

test("an install that goes to the user's virtualenv by its path is pointed back", async () => {
  const { sandbox, install } = project({ setup: ['echo "$PWD/src" > "$(cat $TMPDIR/pointer)"'], checks: ['true'] });
  const pointer = install('calc.pth', `${sandbox.path('src')}\n`);
  fs.writeFileSync(path.join(sandbox.temp, 'pointer'), pointer);
  await prove(sandbox);
  await sandbox.ok(['start', 'Tidy up']);
  assert.equal(sandbox.read(pointer), `${sandbox.path('src')}\n`);
});

test('a virtualenv that copy names is lent at the same path', async () => {
  const settings = { copy: ['api/.venv'], checks: [`api/.venv/bin/${WHERE}`] };
  const { sandbox, install } = project(settings, 'api/calc', 'api/.venv');
  install('calc.pth', `${sandbox.path('api')}\n`);
  assert.equal((await prove(sandbox)).grade, 'checked');
  assert.ok(noted(sandbox).startsWith(sandbox.env.XDG_CACHE_HOME));
});

test('a setup line that makes a virtualenv gets a new one', async () => {
  const setup = [`'${PYTHON}' -m venv --without-pip .venv`];
  const { sandbox } = project({ setup, checks: ['python -c "import dependency"'] });
  assert.match((await prove(sandbox)).failure.join('\n'), /No module named 'dependency'/);
});

test("what was installed by hand in a worktree's own virtualenv does not reach a room", async () => {
  const setup = [`[ -n "$VIRTUAL_ENV" ] || '${PYTHON}' -m venv --without-pip .venv`];
  const { sandbox, install } = project({ setup, checks: ['python -c "import dependency"'] });
  const dependency = path.relative(sandbox.dir, install('dependency.py', ''));
  fs.rmSync(sandbox.path('.venv'), { recursive: true });
  const { worktree } = await sandbox.json(['start', 'Tidy up']);
  sandbox.write(path.join(worktree, dependency), '');
  sandbox.commit('Tidy', worktree);
  assert.match((await sandbox.run(['prove'], { cwd: worktree })).stdout, /No module named 'dependency'/);
});
