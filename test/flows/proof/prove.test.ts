import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { Sandbox } from '../../support/sandbox.ts';

const SETTINGS = 'checks: ["sh all.sh"]\n';
// These tests print nothing, so only their exit codes can tell.
const FILES = {
  'cart.txt': 'one\n',
  'tax.txt': 'sound\n',
  'test/cart.sh': 'grep -q one cart.txt\n',
  'test/tax.sh': 'grep -q sound tax.txt\n',
  'all.sh': 'echo >> "$HOME/runs"\nfor t in test/*.sh; do sh $t || exit 1; done\n',
};
const FIX = { 'cart.txt': 'one\ntwo\n', 'test/two.sh': 'grep -q two cart.txt\n' };
const BREAK = { 'tax.txt': 'broken\n' };

/** A branch with one commit. `null` deletes a file. */
function branch(change, { files, settings = SETTINGS } = {}) {
  const box = new Sandbox({ files: { ...FILES, ...files }, settings });
  box.git('switch', '--quiet', '--create', 'work');
  for (const [file, text] of Object.entries(change)) text === null ? fs.rmSync(box.path(file)) : box.write(file, text);
  box.commit('Work');
  return box;
}

async function prove(box, ...flags) {
  const { code, stdout, stderr } = await box.run(['prove', '--json', ...flags]);
  assert.ok(stdout, stderr);
  const proof = JSON.parse(stdout);
  return {
    ...proof,
    verdict: [code, proof.grade, ...proof.concerns.map(({ kind, files }) => `${kind} ${files}`.trim())],
  };
}

const runsIn = (box) => fs.readFileSync(path.join(box.home, 'runs'), 'utf8').length;

const VERDICTS = {
  'a test that is loosened, with no fix': [
    { ...BREAK, 'test/tax.sh': 'grep -q . tax.txt\n' },
    [1, 'weakened', 'changed-tests test/tax.sh'],
  ],
  'a test that is adapted and renamed': [
    { 'tax.txt': 'safe\n', 'test/tax.sh': null, 'test/vat.sh': 'grep -q safe tax.txt\n' },
    [0, 'proved', 'changed-tests test/tax.sh'],
  ],
  "a test that is moved out of the runner's sight, beside a fix": [
    { ...FIX, ...BREAK, 'test/tax.sh': null, 'test/old/tax.sh': FILES['test/tax.sh'] },
    [1, 'weakened', 'changed-tests test/tax.sh'],
  ],
  'a runner that leaves a test out, beside a fix': [
    { ...FIX, ...BREAK, 'all.sh': 'sh test/cart.sh && sh test/two.sh\n' },
    [1, 'weakened', 'changed-tests all.sh'],
  ],
  'settings that check nothing': [
    { ...BREAK, '.claude/pathways.yml': 'checks: ["true"]\n' },
    [1, 'failed', 'changed-settings .claude/pathways.yml'],
  ],
  'deleting a test that the base fails': [
    { ...FIX, 'test/tax.sh': null },
    [0, 'proved', 'failing-base test/tax.sh'],
    { files: BREAK },
  ],
  'a setup that fails without the change': [
    FIX,
    [0, 'checked', 'inconclusive'],
    { settings: `${SETTINGS}setup: ["grep -q two cart.txt"]\n` },
  ],
  'a test that never ends without the change': [
    { ...FIX, 'test/two.sh': 'grep -q two cart.txt || sleep 60\n' },
    [0, 'checked', 'inconclusive'],
    { settings: `${SETTINGS}limits:\n  check_minutes: 0.04\n` },
  ],
  'a linter in the test script that fails without the change': [
    { 'cart.txt': 'one\ntidy\n', 'test/cart.sh': 'grep -q "one" cart.txt\n' },
    [0, 'checked', 'inconclusive'],
    { files: { 'all.sh': 'grep -q tidy cart.txt || { echo "1 problem (1 error, 0 warnings)"; exit 1; }\n' } },
  ],
  "a project's first test": [
    FIX,
    [0, 'proved'],
    { settings: `${SETTINGS}tests: [test/two.sh]\n`, files: { 'all.sh': 'sh test/two.sh\n' } },
  ],
};

describe('prove', { concurrency: 3 }, () => {
  for (const [name, [change, verdict, base]] of Object.entries(VERDICTS)) {
    test(`${name} is ${verdict[1]}`, async () => {
      assert.deepEqual((await prove(branch(change, base))).verdict, verdict);
    });
  }

  test('red and kept run once for a tree, and --deep finds the file that no test misses', async () => {
    const box = branch({ ...FIX, 'tax.txt': 'sound\nmore\n' });
    assert.deepEqual([(await prove(box)).verdict, runsIn(box)], [[0, 'proved'], 3]);
    const { verdict, deep } = await prove(box, '--deep');
    assert.deepEqual([verdict, deep.tested], [[0, 'proved', 'untested-file tax.txt'], ['cart.txt']]);
    assert.equal(runsIn(box), 3 + 1 + 2);
  });

  test('with no settings and no changed test, the proposed check runs once', async () => {
    const box = branch(
      { 'cart.txt': 'one more\n' },
      { settings: false, files: { Makefile: '.PHONY: test\ntest:\n\tsh all.sh\n' } },
    );
    const { verdict, settings } = await prove(box);
    assert.deepEqual([verdict, settings, runsIn(box)], [[0, 'checked'], 'proposed', 1]);
    assert.equal(box.git('status', '--porcelain', '--ignored'), '');
  });

  test('a fix does not cover for a deleted test, until a person accepts that on the detached commit', async () => {
    const box = branch({ ...FIX, ...BREAK, 'test/tax.sh': null });
    box.git('switch', '--quiet', '--detach');
    assert.deepEqual((await prove(box)).verdict, [1, 'weakened', 'changed-tests test/tax.sh']);
    await box.ok(['accept', '--why', 'Tax is gone']);
    const summary = path.join(box.temp, 'summary.md');
    assert.deepEqual((await prove(box, '--summary', summary)).verdict.slice(0, 2), [0, 'weakened']);
    assert.match(fs.readFileSync(summary, 'utf8'), /Tax is gone/);
  });
});
