import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { judgeChange } from '../../../lib/flows/documents/guard.ts';
import { ADR, ADR_FILE, lint, row, SURVEY, SURVEY_FILE, swap } from '../../documents/samples.ts';
import { scratchFolder } from '../../support/sandbox.ts';

const root = scratchFolder();
fs.writeFileSync(`${root}/a.js`, 'one\ntwo\n');
fs.writeFileSync(`${root}/Makefile`, 'all:\n');
const project = { cwd: root, root, checkout: root, settings: { prefixes: {} } };
const judged = async (before, after) =>
  (await judgeChange(project, `${root}/${SURVEY_FILE}`, 'survey', before, after)).map(
    ({ severity, rule, message }) => `${severity} ${rule}: ${message}`,
  );
const citing = (words) => swap(SURVEY, 'Silent', words);

test('a cited line that does not exist is warned of once, when it comes in', async () => {
  const wrong = citing('See <code>a.js:3</code>, src/b.js:1 and Makefile:9.');
  const warning = 'warning survey-evidence-missing: The evidence';
  assert.deepEqual((await judged(SURVEY, wrong)).sort(), [
    `${warning} Makefile:9 does not exist: the file ends at line 1.`,
    `${warning} a.js:3 does not exist: the file ends at line 2.`,
    `${warning} src/b.js:1 does not exist: there is no such file.`,
  ]);
  assert.deepEqual(await judged(wrong, swap(wrong, 'Cold start', 'Boot')), []);
});

test('lines that exist, hosts, images and times are not', async () => {
  const words =
    'a.js:1-2, localhost:3000, api.example.com:443, https://example.com/x.js:9, node:20, 10:30, 10.0.0.1:80';
  assert.deepEqual(await judged(SURVEY, citing(words)), []);
});

test('a renumbered row is warned of, and a reworded or appended one is not', async () => {
  const closing = swap(SURVEY, 'Closes: BOOT-1', 'Closes: BOOT-1, BOOT-2');
  const inserted = swap(closing, row('BOOT-1'), swap(row('BOOT-1'), 'Silent', 'Slow') + row('BOOT-2'));
  assert.deepEqual(await judged(SURVEY, inserted), ['warning row-renumbered: The row BOOT-1 is renumbered to BOOT-2.']);
  assert.deepEqual(await judged(SURVEY, citing('Quiet')), []);
  assert.deepEqual(await judged(SURVEY, swap(closing, '</table>', `${row('BOOT-2')}</table>`)), []);
});

test('a no-break space is read as a space', async () => {
  assert.deepEqual(await lint(SURVEY.replaceAll(' ', '\u00a0'), SURVEY_FILE), []);
  assert.deepEqual(await lint(ADR.replaceAll(' ', '\u00a0'), ADR_FILE), []);
});
