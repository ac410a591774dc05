import assert from 'node:assert/strict';
import { test } from 'node:test';
import { kindByPath } from '../../../lib/documents/lint.ts';
import { judgeChange } from '../../../lib/flows/documents/guard.ts';
import { ADR, ADR_FILE, area, card, row, SURVEY, SURVEY_FILE, surveyOf, swap } from '../../documents/samples.ts';
import { scratchFolder } from '../../support/sandbox.ts';

const root = scratchFolder();
const project = { cwd: root, root, checkout: root, settings: { prefixes: { local: 'TRAY' } } };

const NO_CLOSES = swap(ADR, /\*\*Closes:\*\* TRAY.*/, '');
const BAD_DIAGRAM = swap(ADR, '--> refresh', '--> a[b(c)]\n  a --> d[e(f)]');
const NO_BADGE = swap(surveyOf(['boot', 'sync']), 'badge cheap', 'x');

for (const [name, file, before, from, to, expected] of [
  ['an old error that moves down', ADR_FILE, NO_CLOSES, 'at once.', 'at once.\n\nMore.', []],
  ['an old error under a new heading', ADR_FILE, NO_CLOSES, 'Share it', 'Pool it', []],
  [
    'a second error of the same rule',
    ADR_FILE,
    NO_CLOSES,
    /$/,
    ADR.slice(ADR.indexOf('###'), ADR.lastIndexOf('**Closes')),
    ['proposal-closes'],
  ],
  ['mending one of two errors', ADR_FILE, swap(NO_CLOSES, '## Problem', '## X'), '## X', '## Problem', []],
  ['mending one of two lines of a diagram', ADR_FILE, BAD_DIAGRAM, 'b(c)', 'b', []],
  ['breaking a second diagram', ADR_FILE, BAD_DIAGRAM, '--> pending', '--> a[b(c)]', ['diagram-syntax']],
  ['removing a row that is closed', ADR_FILE, ADR, /\| TRAY-42.2.*\n/, '', ['closes-undeclared']],
  ['removing what made an ADR ours', 'docs/adr/race.md', ADR, '## Proposals', '## Options', ['adr-proposals']],
  ["editing someone else's ADR", 'docs/adr/0001-x.md', '# X\n', 'X', 'Y', []],
  ['moving a faulty area', SURVEY_FILE, NO_BADGE, /(<section[^>]*"boot"[\s\S]*?<\/section>)([\s\S]*)/, '$2$1', []],
  [
    'mending one card and breaking another',
    SURVEY_FILE,
    NO_BADGE,
    /"x"([\s\S]*)badge cheap/,
    '"badge cheap"$1x',
    ['card-badge'],
  ],
  [
    'giving a faulty row its ID',
    SURVEY_FILE,
    swap(SURVEY, '</table>', `${row('x').replace(' class="bad"', '')}$&`),
    '>x<',
    '>BOOT-2<',
    ['smell-unclosed'],
  ],
  [
    'giving a row its severity before its swatch',
    SURVEY_FILE,
    swap(SURVEY, / class="(swatch )?bad"/g, ''),
    '<tr><td',
    '<tr class="bad"><td',
    [],
  ],
  ['adding a sound area', SURVEY_FILE, NO_BADGE, /$/, area('more'), ['page-unlinked']],
  ['removing a card', SURVEY_FILE, SURVEY, card('BOOT-1'), '', ['area-card']],
]) {
  test(`${name} brings in ${expected.join() || 'nothing'}`, async () => {
    const findings = await judgeChange(project, `${root}/${file}`, kindByPath(file), before, swap(before, from, to));
    assert.deepEqual(
      findings.map(({ rule }) => rule),
      expected,
    );
  });
}
