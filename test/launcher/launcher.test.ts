import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { converse } from '../support/claude.ts';
import { derivedFiles } from '../support/derived.ts';
import { withFault } from '../support/faults.ts';
import { ROOT } from '../support/paths.ts';
import { outcomeOf, Sandbox } from '../support/sandbox.ts';

const PARTS = [
  '.claude-plugin',
  'hooks',
  'lib/launcher',
  'bin/pathways',
  'bin/package.json',
  'bin/hook.ts',
  'package.json',
];

/** The real launcher in a folder of its own, with a script `say` that prints the word in lib/word.ts. */
function newInstall({ hasDependencies = true } = {}) {
  const box = new Sandbox({ name: 'an install', git: false, settings: false });
  for (const part of PARTS) fs.cpSync(path.join(ROOT, part), box.path(part), { recursive: true });
  fs.chmodSync(box.dir, 0o755);
  if (hasDependencies) fs.symlinkSync(path.join(ROOT, 'node_modules'), box.path('node_modules'));
  box.write('bin/say.ts', "import { word } from '../lib/word.ts';\nexport default { main: () => console.log(word) };");
  const setWord = (word) => box.write('lib/word.ts', `export const word: string = '${word}';`);
  setWord('one');
  const run = (env) =>
    outcomeOf(
      spawn(process.execPath, [box.path('bin/pathways'), 'say'], { cwd: box.temp, env: { HOME: box.home, ...env } }),
    );
  const say = async (env) => {
    const { stdout, stderr } = await run(env);
    assert.equal(stderr, '');
    return stdout.trim();
  };
  const entriesIn = (folder) => Object.keys(box.snapshot(folder)).map((name) => box.path(folder, name));
  return { box, setWord, run, say, entriesIn };
}

describe('the launcher', { concurrency: 2 }, () => {
  test('reuses a bundle until a source changes or the entry is cut short', async () => {
    const { setWord, say, entriesIn } = newInstall();
    assert.equal(await say(), 'one');
    const [entry] = entriesIn('.cache');
    const { ino } = fs.statSync(entry);
    assert.equal(await say(), 'one');
    assert.equal(fs.statSync(entry).ino, ino);
    setWord('two');
    assert.equal(await say(), 'two');
    fs.truncateSync(entry, fs.statSync(entry).size - 10);
    assert.equal(await say(), 'two');
  });

  test("falls back to the user's cache when the install is read-only, never to the working folder", async () => {
    const { box, say, entriesIn } = newInstall();
    // Modes do not stop root, whom containers often run tests as.
    assert.equal(await say({ ...withFault({ code: 'EROFS', under: box.dir }), XDG_CACHE_HOME: 'relative' }), 'one');
    assert.deepEqual(
      [entriesIn('.cache').length, entriesIn(box.temp).length, entriesIn(`${box.home}/.cache`).length],
      [0, 0, 1],
    );
  });

  test('runs with no cache when nothing can be written', async () => {
    const { box, say } = newInstall();
    assert.equal(await say(withFault({ code: 'EROFS', under: box.scratch })), 'one');
  });

  test('does not use a cache that others can write', async () => {
    const { box, say, entriesIn } = newInstall();
    fs.mkdirSync(box.path('.cache'));
    fs.chmodSync(box.path('.cache'), 0o777);
    assert.equal(await say(), 'one');
    assert.deepEqual(entriesIn('.cache'), []);
    const [entry] = entriesIn(`${box.home}/.cache`);
    assert.equal(fs.statSync(path.dirname(entry)).mode & 0o777, 0o700);
  });

  test('names the mending command in one line when dependencies are missing, also at the start of a session', async () => {
    const { box, run } = newInstall({ hasDependencies: false });
    const line = `Pathways is missing its dependencies. Run: npm install --prefix "${box.dir}"`;
    assert.deepEqual(await run(), { code: 1, signal: null, stdout: '', stderr: `${line}\n` });
    const { hooks } = await converse(new Sandbox(), { plugins: [box.dir] });
    assert.deepEqual(
      hooks.map(({ hook_event, stdout }) => [hook_event, stdout && JSON.parse(stdout)]),
      [
        ['SessionStart', { systemMessage: line }],
        ['Stop', ''],
      ],
    );
  });

  test('runs the tour, which clears up after itself', async () => {
    const { folder, steps } = await new Sandbox({ git: false }).json(['demo']);
    const transcript = JSON.stringify(steps);
    for (const sign of [/Pathways blocked/, /## Verified facts/, /tray-1-fix-auth-race/, /Formed QUE-/])
      assert.match(transcript, sign);
    assert.equal(fs.existsSync(folder), false);
  });
});

test('derived files are up to date', async () => {
  for (const [file, content] of await derivedFiles()) {
    assert.equal(fs.readFileSync(file, 'utf8'), content, `${file} is stale. Run: npm run generate`);
  }
});
