import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RULES } from '../../lib/documents/findings.ts';
import { toFindings } from '../../lib/documents/lint.ts';
import { parseAssessment } from '../../lib/documents/thread/assessment.ts';
import { inspectAssessment } from '../../lib/documents/thread/assessment-rules.ts';
import { ADR, ADR_FILE, assessment, brief, card, lineOf, lint, row, SURVEY, SURVEY_FILE, swap } from './samples.ts';

const TOP = '';
const AREA = 'id="boot"';
const CARD = 'class="proposal"';
const DIAGRAM = 'flowchart LR\n  caller --> refresh';
const COMMENT = assessment({ verified: ['It races — src/a.js:3'] });

// Each case: the finding, the change that causes it, and text on the line where it should be reported.
const SURVEY_CASES = [
  ['error survey-sidebar', 'class="sidebar"', '', TOP],
  ['error survey-sidebar', /<nav.*<\/nav>/, '<!-- $& -->', TOP],
  ['error survey-fixed-page', /<section class="page" id="cross".*/, '', TOP],
  ['error survey-fixed-page', /<section class="page active" id="overview">(.*)<\/section>/, '$1', TOP],
  ['error survey-page-id', /$/, '<section class="page" id="cross">Again</section>', 'Again'],
  ['error survey-legend', 'class="legend"', '', '<table>'],
  ['error survey-legend', 'Links', '<div class="legend">Again</div>', 'Again'],
  ['error area-problem-heading', '<h3>Problem</h3>', '', AREA],
  ['error area-problem-diagram', 'class="mermaid"', '', AREA],
  ['error area-smell-table', /<table>[\s\S]*<\/table>([\s\S]*)Closes: BOOT-1/, '$1Verdict: fine', AREA],
  ['error area-proposals-heading', '<h3>Proposals</h3>', '', AREA],
  ['error area-card', card('BOOT-1'), '', AREA],
  ['error card-diagram', 'class="mermaid">flowchart TD', '>', CARD],
  ['error card-tradeoffs', '<h5>pros</h5>', '', CARD],
  ['error card-tradeoffs', '<h5>cons</h5>', '', CARD],
  ['error card-badge', 'badge cheap">cheap', 'badge free">free', CARD],
  [
    'error card-closes',
    /class="bad"(.*)swatch bad([\s\S]*)class="closes"/,
    'class="good"$1swatch good$2',
    CARD,
    'severity-uncoloured',
  ],
  ['error row-severity', '<tr class="bad">', '<tr>', 'BOOT-1'],
  ['error row-swatch', 'swatch bad', 'swatch warn', 'BOOT-1'],
  ['error row-swatch', 'swatch bad', 'bad', 'BOOT-1'],
  ['error row-id', '</table>', `${row('boot 2')}</table>`, 'boot 2'],
  ['error row-id', '</table>', `${row('BOOT-2').replace('pid', '')}</table>`, 'BOOT-2'],
  ['error row-id', '</table>', `${row('BOOT-2').replaceAll('td', 'th')}</table>`, 'BOOT-2'],
  ['error row-id-repeated', '</table>', `${row('BOOT-1')}</table>`, '</table>'],
  ['error closes-undeclared', 'Closes: BOOT-1', '$&, SYNC-9', 'Closes:'],
  ['error closes-undeclared', 'Closes: BOOT-1', '$&; SYNC-9', 'Closes:'],
  ['error closes-undeclared', 'Closes: BOOT-1', '$&<br>SYNC-9', 'Closes:'],
  ['error closes-undeclared', 'Closes: BOOT-1', '$& (and half of BOOT-9)', 'Closes:'],
  ['error diagram-syntax', 'read --> check', 'read --> check[a(b)]', 'a(b)'],
  ['error unreadable', 'Links', '<div>'.repeat(5000), TOP],
  ['warning page-unlinked', '<a href="#boot">boot</a>', '', AREA],
  ['warning area-recommendation', card('BOOT-1'), '$&$&', AREA],
  ['warning card-diagram-kind', 'flowchart TD', 'stateDiagram-v2', 'stateDiagram'],
  ['warning severity-uncoloured', ':::bad', '\n  classDef bad fill:#f5c2c7', 'flowchart LR'],
  ['warning smell-unclosed', '</table>', `${row('BOOT-2')}</table>`, 'BOOT-2'],
];

const ADR_CASES = [
  ['error adr-front-matter', /^/, '---\nfiles: [\n---\n', TOP],
  ['error adr-front-matter', /^/, '---\nfiles: {a: b}\n---\n', TOP],
  ['error adr-problem', '## Problem', '## Context', TOP],
  ['error adr-problem', '## Problem', '```\n## Problem\n```', TOP],
  ['error adr-problem', '## Problem', '<!--\n## Problem\n-->', TOP],
  ['error adr-proposals', '## Proposals', '## Options', TOP],
  ['error adr-proposals', '### Proposal A', 'Proposal A', '## Proposals'],
  ['error row-id', '\n\n## Proposals', '\n| TRAY-7.3 | Broken | Other |$&', 'TRAY-7.3'],
  ['error row-id-repeated', '\n\n## Proposals', '\n| TRAY-42.2 | Broken | Again |$&', 'Again'],
  ['error proposal-closes', /\*\*Closes:\*\* TRAY.*/, '', '### Proposal A'],
  ['error proposal-closes', /\*\*Closes:\*\* TRAY.*/, '<!-- $& -->', '### Proposal A'],
  ['error closes-undeclared', ', TRAY-42.2', ',\nTRAY-42.9', '**Closes:** TRAY'],
  ['warning adr-smell-table', /\| ID[\s\S]*wasted \|([\s\S]*)Closes:\*\* TRAY.*/, '$1Verdict:** no', '## Problem'],
  ['warning adr-diagram', '```mermaid', '```text', '## Problem'],
  ['warning adr-diagram', 'mermaid\nflowchart TD', 'text', '### Proposal A'],
  ['warning adr-status', 'Proposed', 'Pondered', 'Pondered'],
  ['warning adr-unfilled', 'Two callers refresh at once.', 'Two callers,\nand\nTODO: say more', 'TODO'],
  ['warning proposal-cost', '`[cheap]`', '', '### Proposal A'],
  ['warning proposal-cost', 'cheap', 'free', '### Proposal A'],
  ['warning proposal-tradeoffs', '| Pros | Cons |', '| One | Two |', '### Proposal A'],
  ['error diagram-syntax', DIAGRAM, 'flowchart LR\n  a --> b[c(d)]', 'c(d)'],
  ['error diagram-state-semicolon', DIAGRAM, 'stateDiagram-v2\n  A --> B: save; quit', 'save;'],
  ['warning diagram-mermaid-10', DIAGRAM, 'stateDiagram-v2\n  A --> B: at 10:30', '10:30'],
  ['warning diagram-newline', DIAGRAM, 'flowchart LR\n  a["one\\ntwo"]', 'one'],
];

const NAME_CASES = [
  ['error adr-name', 'docs/adr/TRAY-42.md'],
  ['error adr-name', 'docs/adr/TRAY-42-Fix_Auth.md'],
  ['error adr-name', 'docs/adr/auth-race.md'],
  ['error adr-prefix', 'docs/adr/SYNC-42-fix.md', ADR.replaceAll('TRAY', 'SYNC')],
];

const COMMENT_CASES = [
  ...[
    /### Ship.*\n/,
    /\*\*TL;DR.*/,
    /\*\*Confidence.*/,
    /\*\*Recommend.*/,
    /#### \[DECIDE.*/,
    /#### Verified\n.*/,
    /#### Unverified.*/,
    /<details[\s\S]*/,
  ].map((part) => ['error assessment-part', part, '', TOP]),
  ['error assessment-part', /#### Verified\n.*/, '<!--\n$&\n-->', TOP],
  ['error assessment-value', 'fix M', 'fix X', 'Confidence'],
  ['error assessment-value', '** ship', '** maybe', 'Recommend'],
  ['error assessment-item', 'risks\n', '$&Some prose.', 'Some prose'],
  ['error assessment-item', '<details>', '#### Resolved\n- Why?\n\n$&', 'Why?'],
  ['error assessment-evidence', ' — src/a.js:3', '', 'It races'],
  ['error assessment-evidence', 'src/a.js:3', 'trust me', 'It races'],
  ['error assessment-evidence', 'src/a.js:3', 'seen at 10:30', 'It races'],
  ['warning assessment-evidence-missing', 'a.js:3', 'b.js:3', 'It races'],
  ['warning assessment-evidence-missing', 'a.js:3', 'a.js:11', 'It races'],
];

const lintComment = (text) =>
  toFindings(
    inspectAssessment(parseAssessment(text), (file) => (file === 'src/a.js' ? 10 : undefined)),
    text,
    'comment',
  );

for (const [name, sample, cases, check] of [
  ['survey', SURVEY, SURVEY_CASES, (text) => lint(text, SURVEY_FILE)],
  ['ADR', ADR, ADR_CASES, (text) => lint(text, ADR_FILE)],
  ['comment', COMMENT, COMMENT_CASES, lintComment],
]) {
  test(`the sample ${name} is sound`, async () => assert.deepEqual(await check(sample), []));
  for (const [finding, from, to, marker, sideEffect] of cases) {
    test(`${name}: ${finding} for ${JSON.stringify(`${from} => ${to}`.slice(0, 70))}`, async () => {
      const text = swap(sample, from, to);
      const findings = (await check(text)).filter(({ rule }) => rule !== sideEffect);
      assert.deepEqual(brief(findings), [`${finding} ${lineOf(text, marker)}`]);
      assert.ok(findings[0].fix);
    });
  }
}

for (const [finding, file, text = ADR] of NAME_CASES) {
  test(`${finding} for ${file}`, async () => assert.deepEqual(brief(await lint(text, file)), [`${finding} 1`]));
}

test('every rule has a case', () => {
  const covered = [SURVEY_CASES, ADR_CASES, NAME_CASES, COMMENT_CASES].flat().map(([finding]) => finding.split(' ')[1]);
  assert.deepEqual(new Set(covered), new Set(Object.keys(RULES)));
});

for (const [name, from, to] of [
  ['no emoji', '✅ ', ''],
  ['a hyphen for the dash', ' — ', ' - '],
  ['two hyphens for the dash', ' — ', ' -- '],
  ['star bullets', '- ✅', '* ✅'],
  ['None', 'risks\n', '$&None'],
  ['None as an item', '✅ It races — src/a.js:3', 'None.'],
  ['a URL', 'src/a.js:3', 'https://example.com/a'],
  ['a quoted range', 'src/a.js:3', '`src/a.js:3-10`'],
  ['a link to a line', 'src/a.js:3', '[a.js](src/a.js#L3)'],
  ['dig deeper', '** ship', '** dig deeper'],
  ['block', '** ship', '** `block`'],
  ['CRLF and a BOM', /[\s\S]+/, (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['anything in the notes', 'A dead end.', '#### Verified\n- A guess\n\n```\n</details>\n```'],
]) {
  test(`a comment may have ${name}`, () => assert.deepEqual(lintComment(swap(COMMENT, from, to)), []));
}

test('a working round, or a comment that quotes an assessment, is not one', () => {
  for (const text of [
    '### Research 1\nConfidence grows.',
    `Use this:\n\n~~~\n${COMMENT}~~~`,
    COMMENT.replace(/^/gm, '> '),
  ]) {
    assert.equal(parseAssessment(text), undefined, text);
  }
});
