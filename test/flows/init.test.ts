import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Sandbox } from '../support/sandbox.ts';

const SETTINGS = '.claude/pathways.yml';
const files = {
  'package.json': { scripts: { test: 'tape' }, devDependencies: { tape: '5' } },
  'package-lock.json': {},
};

test('plain init keeps report and mentions --recommended, which then writes enforce once', async () => {
  const sandbox = new Sandbox({ settings: false, files });
  assert.match(await sandbox.ok(['init']), /init --recommended/);
  assert.doesNotMatch(sandbox.read(SETTINGS), /^proof:/m);
  const { checks, setup, proof, changed } = await sandbox.json(['init', '--recommended']);
  assert.deepEqual([checks, setup, proof, changed], [['npm test'], ['npm ci'], 'enforce', true]);
  assert.equal((await sandbox.json(['init', '--recommended'])).changed, false);
});

test('--recommended adds what a room needs, and keeps choices, comments and line ends', async () => {
  const settings = '# Ours\r\nprefixes: {local: TRAY}\r\nchecks: [make] # fast\r\nproof: report # for now\r\n';
  const sandbox = new Sandbox({ settings, files });
  const { checks, setup } = await sandbox.json(['init', '--recommended']);
  assert.deepEqual([checks, setup], [['make'], ['npm ci']]);
  assert.ok(sandbox.read(SETTINGS).startsWith(settings.replace('report', 'enforce')));
  assert.doesNotMatch(sandbox.read(SETTINGS), /[^\r]\n/);
});

test('copy is what .worktreeinclude names and git ignores, and never installed packages', async () => {
  const sandbox = new Sandbox({
    settings: false,
    files: {
      '.gitignore': '.env\n*.key\nlocal/\ncerts/\nnode_modules/\n',
      '.worktreeinclude': '# Private\r\n.env\r\n*.key\r\nlocal/a.json\r\ncerts/\r\nnotes.txt\r\n',
    },
  });
  for (const file of [
    '.env',
    'keys/a.key',
    'local/a.json',
    'local/b.json',
    'certs/a',
    'notes.txt',
    'node_modules/a/.env',
  ])
    sandbox.write(file, '');
  assert.deepEqual((await sandbox.json(['init'])).copy, ['.env', 'certs', 'keys/a.key', 'local/a.json']);
});
