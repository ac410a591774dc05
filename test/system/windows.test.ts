// The branches for Windows, taken on any machine: the platform's name is replaced, and its programs are stand-ins.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { isFolderInUse } from '../../lib/files/rename.ts';
import { writeText } from '../../lib/files/write.ts';
import { findGitBash, findProgram } from '../../lib/system/programs.ts';
import { supervise } from '../../lib/system/supervise.ts';
import { Sandbox } from '../support/sandbox.ts';

const usesScripts = { skip: process.platform === 'win32' && 'its stand-ins are shell scripts' };
const folder = (files = {}) => new Sandbox({ git: false, settings: false, files });

function asWindows(t, env = {}) {
  const [platform, before] = [process.platform, process.env];
  Object.defineProperty(process, 'platform', { value: 'win32' });
  process.env = { ...before, ...env };
  t.after(() => {
    Object.defineProperty(process, 'platform', { value: platform });
    process.env = before;
  });
}

function failRenames(t, times) {
  const { renameSync } = fs;
  let left = times;
  t.mock.method(Atomics, 'wait', () => {});
  t.mock.method(fs, 'renameSync', (...args) => {
    if (left-- > 0) throw Object.assign(new Error('busy'), { code: left % 2 ? 'EPERM' : 'EBUSY' });
    renameSync(...args);
  });
}

const script = (sandbox, file, body) => fs.chmodSync(sandbox.write(file, `#!/bin/sh\n${body}\n`), 0o755);

test('a program is found by its ending, and Git Bash from git', () => {
  const sandbox = folder({
    'npm/codex': '',
    'npm/codex.cmd': '',
    'wsl/bash.exe': '',
    'Git/cmd/git.exe': '',
    'Git/bin/bash.exe': '',
  });
  const env = { PATH: ['npm', 'wsl', 'Git/cmd'].map((name) => sandbox.path(name)).join(path.delimiter) };
  for (const name of ['codex', 'codex.cmd'])
    assert.equal(findProgram(name, env, 'win32'), sandbox.path('npm/codex.cmd'));
  assert.equal(findProgram('gemini', env, 'win32'), undefined);
  assert.equal(findGitBash(env), sandbox.path('Git/bin/bash.exe'));
  assert.equal(findGitBash({ PATH: sandbox.path('wsl') }), undefined);
});

test('a file that is busy for a moment is replaced, and one that stays busy is left whole', (t) => {
  const sandbox = folder({ 'a.txt': 'old' });
  asWindows(t);
  failRenames(t, 13);
  assert.throws(() => writeText(sandbox.path('a.txt'), 'new'), /busy/);
  assert.deepEqual(sandbox.snapshot('.'), { 'a.txt': 'old' });
  writeText(sandbox.path('a.txt'), 'new');
  assert.deepEqual(sandbox.snapshot('.'), { 'a.txt': 'new' });
});

test('a folder is in use for as long as it cannot be renamed', (t) => {
  const { dir } = folder();
  asWindows(t);
  failRenames(t, 10);
  assert.deepEqual([isFolderInUse(dir), isFolderInUse(dir)], [true, false]);
});

test('a change to the store gets through although each rename fails at first', async () => {
  const sandbox = new Sandbox();
  const create = (title, env) => sandbox.ok(['issue', 'create', '--data', { title }], { env });
  await create('First');
  const preload = sandbox.write(
    '../temp/busy.cjs',
    `Object.defineProperty(process, 'platform', { value: 'win32' });
    const fs = require('fs'), { renameSync } = fs, seen = new Set();
    fs.renameSync = (from, to) => {
      if (seen.has(from)) return renameSync(from, to);
      seen.add(from);
      throw Object.assign(new Error('busy'), { code: 'EBUSY' });
    };`,
  );
  await create('Second', { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` });
  assert.deepEqual(sandbox.read('.workflow/issues/issues.jsonl').match(/First|Second/g), ['First', 'Second']);
});

test('a program that is no .exe gets each argument in quotes, through cmd.exe', usesScripts, async (t) => {
  const sandbox = folder();
  script(sandbox, 'cmd.exe', 'printf "%s\\n" "$*"');
  script(sandbox, 'codex.cmd', '');
  sandbox.write('codex.cmd', '@echo off');
  asWindows(t, { comspec: sandbox.path('cmd.exe') });
  const log = sandbox.path('log');
  await supervise({ command: [sandbox.path('codex.cmd'), 'a & b'], cwd: sandbox.dir, log, timeoutMs: 20_000 });
  assert.match(sandbox.read('log'), /\/c .*codex\.cmd\W+a\^* \^*&\^* b\^*"/);
});

test('a line runs in Git Bash, and its time limit ends the whole tree', usesScripts, async (t) => {
  const sandbox = folder({ 'Git/cmd/git.exe': '' });
  fs.mkdirSync(sandbox.path('Git/bin'));
  fs.symlinkSync('/bin/sh', sandbox.path('Git/bin/bash.exe'));
  script(sandbox, 'Git/cmd/taskkill', `echo "$*" > '${sandbox.path('killed')}'; kill -9 "$2"`);
  asWindows(t, { PATH: [sandbox.path('Git/cmd'), process.env.PATH].join(path.delimiter) });
  const job = { cwd: sandbox.dir, log: sandbox.path('log') };
  assert.equal((await supervise({ ...job, command: 'A=3; exit $A', timeoutMs: 20_000 })).exitCode, 3);
  assert.equal(sandbox.exists('killed'), false, 'the id of a process that has ended may be in use again');
  assert.equal((await supervise({ ...job, command: 'exec sleep 60', timeoutMs: 1 })).timedOut, true);
  assert.match(sandbox.read('killed'), /^\/pid \d+ \/t \/f$/m);
  process.env.PATH = '';
  await assert.rejects(supervise({ ...job, command: 'true', timeoutMs: 1 }), /Git Bash.*not found/);
});
