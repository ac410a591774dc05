import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ADR, ADR_FILE, assessment, lineOf, SURVEY, SURVEY_FILE, swap } from '../../documents/samples.ts';
import { Sandbox } from '../../support/sandbox.ts';

const BROKEN = swap(ADR, ', TRAY-42.2', ', TRAY-42.9');
const utf16 = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');

test('with no path, lint checks all of the repository that is ours, in any encoding', async () => {
  const nested = `src/mé nu/${ADR_FILE}`;
  const files = {
    [ADR_FILE]: utf16(ADR).swap16(),
    [nested]: utf16(BROKEN),
    [SURVEY_FILE]: utf16(SURVEY),
    '.gitignore': 'ignored/\n',
    [`ignored/${ADR_FILE}`]: BROKEN,
    'docs/adr/0001-latin.md': Buffer.from([0x23, 0xe9, 0x0a]),
    'career-pathways.html': '<h1>Jobs</h1>',
  };
  const { code, stdout } = await new Sandbox({ files }).run(['lint', '--json']);
  const result = JSON.parse(stdout);
  assert.equal(code, 1);
  assert.deepEqual(result.files, [ADR_FILE, SURVEY_FILE, nested]);
  assert.deepEqual(
    result.findings.map(({ file, line, column, rule, severity }) => [file, line, column, rule, severity]),
    [[nested, lineOf(BROKEN, 'TRAY-42.9'), 1, 'closes-undeclared', 'error']],
  );
});

test('warnings do not fail, a file in the temp folder is a survey, and a missing file is refused', async () => {
  const box = new Sandbox({
    files: { 'a.js': 'one\n', 'round.md': assessment({ verified: ['A — a.js:1', 'B — a.js:2'] }) },
  });
  assert.match(await box.ok(['lint', 'round.md']), /evidence a.js:2 does not exist[\s\S]*0 errors, 1 warning/);
  const survey = box.write(`${box.temp}/tray-pathways.html`, '<p>Soon</p>');
  assert.match((await box.run(['lint', survey])).stdout, /survey-sidebar/);
  assert.match(await box.refused(['lint', 'gone.md']), /no file gone.md/);
});
