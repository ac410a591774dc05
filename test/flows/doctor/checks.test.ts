import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { likelyCauses } from '../../../lib/proof/causes.ts';
import { Sandbox } from '../../support/sandbox.ts';

const FILES = {
  '.gitignore': '.env\n',
  'src/app.sh': 'answer=42\n',
  'test/run.sh': '. src/app.sh; test "$answer" = 42\n',
};

async function diagnose(settings, { committed = {}, loose = {} } = {}) {
  const sandbox = new Sandbox({ settings: JSON.stringify(settings), files: { ...FILES, ...committed } });
  for (const [file, content] of Object.entries(loose)) sandbox.write(file, content);
  const { code, stdout } = await sandbox.run(['doctor', '--checks']);
  return `${code} ${stdout}`;
}

describe('doctor --checks', { concurrency: 2 }, () => {
  test('is content with checks that pass, and fail without the source', async () => {
    assert.match(
      await diagnose({ checks: ['sh test/run.sh'] }),
      /^0 .*pass in a room, and fail when the source is emptied/,
    );
  });

  test('names a program that is not installed', async () => {
    assert.match(await diagnose({ checks: ['cd src && absent-tool run'] }), /^1 .*absent-tool is not on the PATH/s);
  });

  test('finds checks that cannot fail', async () => {
    assert.match(await diagnose({ checks: ['true'] }), /^1 .*still pass when the source is emptied/);
  });

  test('does not take a crate whose tests went with its source for one that cannot fail', async () => {
    const checks = ['! grep -r compile_error src'];
    assert.match(await diagnose({ checks }, { committed: { 'src/lib.rs': '#[test]\nfn adds() {}\n' } }), /^0 /);
    assert.match(await diagnose({ checks }, { committed: { 'src/lib.rs': 'fn add() {}\n' } }), /^1 /);
  });

  test('names what a room lacks, and shows the log as it was printed', async () => {
    const said = await diagnose(
      { checks: ['echo "[ERROR] a  [b](c)"; cat .env new.txt ../sibling || cat .env new.txt'] },
      { committed: { 'go.mod': 'replace a => ../sibling\n' }, loose: { '.env': '', 'new.txt': '' } },
    );
    assert.match(said, /^1 .*pass in this checkout, but not in a room/);
    assert.match(said, /\| \[ERROR\] a {2}\[b\]\(c\)\n/);
    assert.match(said, /Git ignores \.env,.*go\.mod lies outside the project.*not committed: new\.txt/);
  });

  test('tells a broken project from a broken setup', async () => {
    assert.match(await diagnose({ checks: ['false'] }), /^1 .*fail in a room, and in this checkout too/);
    assert.match(await diagnose({ checks: ['true'], setup: ['false'] }), /^1 .*`setup` fails in a room/);
  });
});

test('a cause is named only where the output points to it', () => {
  const ignored = ['.env', 'dist/', 'gen/', '.venv/', 'node_modules/'];
  const causes = (...output) => likelyCauses({ ignored, output, hasSetup: false }).join('\n');
  assert.equal(causes('expect(process.env.A)', '    at run (/r/node_modules/vitest/dist/run.js:1:2)'), '');
  assert.match(
    causes("Cannot find module '../dist/index.js'"),
    /^The checks do not see dist\/\. Add the line that builds/,
  );
  assert.match(causes('sh: 1: jest: not found'), /^The checks do not see node_modules\//);
  assert.match(causes("No module named 'gen'"), /^Git ignores gen\//);
  assert.match(causes("No module named 'requests'"), /^If requests is a dependency/);
});

test('a missing package manager is not taken for missing packages', () => {
  const causes = (command, said) =>
    likelyCauses({ command, ignored: ['node_modules/'], output: [said], hasSetup: true }).join('\n');
  assert.match(causes('pnpm test', 'sh: 1: pnpm: not found'), /^pnpm is not on the PATH/);
  assert.match(causes('pnpm test', 'sh: pnpm: command not found'), /^pnpm is not on the PATH/);
  assert.match(causes('pnpm test', 'sh: 1: jest: not found'), /^The checks do not see node_modules/);
  assert.match(causes('jest', 'sh: 1: jest: not found'), /^The checks do not see node_modules/);
});
