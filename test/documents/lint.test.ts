import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseAdr } from '../../lib/documents/adr/parse.ts';
import { ADR, ADR_FILE, brief, card, lineOf, lint, SURVEY, SURVEY_FILE, surveyOf, swap } from './samples.ts';

const ALL = /[\s\S]+/;
const EITHER = [
  ['CRLF', /\n/g, '\r\n'],
  ['a BOM', /^/, '\uFEFF'],
];

const SURVEY_SPELLINGS = [
  ...EITHER,
  ['single quotes', /"/g, "'"],
  ['no quotes', /="([\w#]+)"/g, '=$1'],
  ['attribute order', /(class="[^"]*") (id="\w+")/g, '$2 $1'],
  ['extra classes', /class="([^"]*)"/g, 'class="wide $1\n  x"'],
  ['tag case', /<\/?\w+|\b(?:class|id|href)=/g, (tag) => tag.toUpperCase()],
  ['wrappers', /<(table|h3|pre|section)\b[\s\S]*?<\/\1>/g, '<div><div>$&</div></div>'],
  ['wrappers in an area', /<(table|h3|pre)\b[\s\S]*?<\/\1>/g, '<div>$&</div>'],
  ['thead and tbody', /<table>(.*)([\s\S]*)<\/table>/, '<table><thead>$1</thead><tbody>$2</tbody></table>'],
  ['end tags left out', /<\/(?:td|th|tr)>/g, ''],
  ["a formatter's line breaks", /(<\/?\w+[^<>]*)>/g, '$1\n  >\n  '],
  ['a commented-out card', '</section>\n<section class="page" id="cross"', '<!-- <div class="proposal"></div> -->$&'],
  ['markup in a script', /$/, `<script>const page = '<section class="page" id="boot">';</script>`],
  ['a swatch in another cell', /(<span class="swatch bad"><\/span>)(.*)Silent/, '$2$1Silent'],
  ['a promoted row', />BOOT-1</, '>BOOT-1 &rarr; <a href="#">TRAY-42</a><'],
  ['a promoted ID in Closes', 'Closes: BOOT-1', '$& → TRAY-42'],
  ['standards in the prose of Closes', 'Closes: BOOT-1', '$&, by moving to UTF-8 and TLS-1.3'],
  ['a standard after a semicolon', 'Closes: BOOT-1', '$&; UTF-8 stays'],
  [
    'a verdict',
    card('BOOT-1'),
    `$&${card('X').replace('Closes: X', 'Verdict: BOOT-9 stays')}<p><b>Recommended:</b> A</p>`,
  ],
  ['entities and <br/> in a diagram', 'read --> check', 'read --&gt; check[&quot;a(b)<br/>c&quot;]'],
  ['a class statement', ':::bad', '\n  class crash bad'],
  ['a kind without colours', /flowchart \w+\n.*</g, 'sequenceDiagram\n  A->>B: go<'],
  ['graph for flowchart', 'flowchart TD', 'graph TD'],
];

const ADR_SPELLINGS = [
  ...EITHER,
  ['Issue for Closes', '**Closes:** #42', '**Issue:** #42'],
  ['no emoji', /🔴 |🟡 /g, ''],
  ['colons outside the bold', /:\*\*/g, '**:'],
  ['underscores for bold', /\*\*/g, '__'],
  ['more sections', /$/, '\n## Decision\n\n### Why\n\nSo.\n\n## Notes\n\n### Later\n'],
  ['a verdict', /Closes:\*\* TRAY.*/, 'Verdict:** rejected'],
  ['a wrapped Closes line', ', TRAY-42.2', ',\nTRAY-42.2 by way of UTF-8 and TLS-1.3, unlike TRAY-7'],
  ['IDs in code', /TRAY-42\.\d/g, '`$&`'],
  ['a proposal in a fence', /$/, '\n````md\n### Proposal B\n```mermaid\nbroken(\n```\n````\n'],
  ['a proposal in a comment', /$/, '\n<!--\n### Proposal B\n\n**Closes:** TRAY-42.9\n-->\n'],
  ['tilde fences', /```/g, '~~~'],
  ['underlined headings', /^## (.*)/gm, '$1\n---'],
  ['a fold around a proposal', /### Proposal A[\s\S]*/, '<details>\n\n$&\n</details>\n'],
  ['front matter', ALL, (text) => `---\nstatus: accepted\nfiles: ["src/**"]\n---\n${text}`],
  ...['Accepted', 'Superseded by TRAY-50', 'Rejected', 'Documented'].map((status) => [status, 'Proposed', status]),
];

for (const [file, sample, spellings, [sound, broken, rule]] of [
  [SURVEY_FILE, SURVEY, SURVEY_SPELLINGS, ['badge cheap">cheap', 'badge">', 'card-badge']],
  [ADR_FILE, ADR, ADR_SPELLINGS, ['## Problem', '## Context', 'adr-problem']],
]) {
  for (const [name, from, to] of spellings) {
    test(`${file} reads the same with ${name}`, async () => {
      assert.deepEqual(await lint(swap(sample, from, to), file), []);
      const findings = await lint(swap(sample, sound, broken).replace(from, to), file);
      assert.deepEqual(
        findings.map((finding) => finding.rule),
        [rule],
      );
    });
  }
}

test("Closes may not name another page's row", async () => {
  const text = swap(surveyOf(['boot', 'sync']), 'Closes: SYNC-1', '$&, BOOT-1');
  assert.deepEqual(brief(await lint(text, SURVEY_FILE)), [`error closes-undeclared ${lineOf(text, 'Closes: SYNC')}`]);
});

test('any prefix will do where none is configured', async () => {
  assert.deepEqual(await lint(ADR, ADR_FILE, []), []);
});

const MADR = '---\nstatus: [\n---\n# Use X\n\n## Considered Options\n\n```mermaid\nbroken(\n```\n';
for (const [file, text] of [
  ['docs/adr/0001-use-x.md', MADR],
  ['docs/adr/ADR-001-x.md', '# 1. X\n\n## Status\n\nAccepted\n\n## Proposals\n'],
  ['docs/adr/README.md', `# ADRs\n\n~~~\n${ADR}~~~\n`],
  ['docs/adr/tray-icons.md', MADR],
  ['docs/adr/0002-deep.md', '>'.repeat(5000)],
  ['site/career-pathways.html', '<nav></nav><section><pre class="mermaid">broken(</pre><!-- <p class="proposal"> -->'],
]) {
  test(`${file} is not ours`, async () => assert.equal(await lint(text, file), undefined));
}

test('survey markup makes any *pathways*.html a survey', async () => {
  for (const text of ['<section class="page">', '<div class="proposal">', '<table><tr><th>Smell']) {
    assert.equal((await lint(text, 'old-pathways-2.html'))[0].rule, 'survey-sidebar');
  }
});

test('front matter gives status and files, and is never executed', () => {
  const { status, files } = parseAdr(`---\nstatus: rejected\nfiles: ["src/**"]\n---\n${ADR}`);
  assert.deepEqual({ status, files }, { status: 'Rejected', files: ['src/**'] });
  for (const opening of ['---js', '---javascript', '--- js', '---\tjs', '---\n---js']) {
    parseAdr(`${opening}\n{ status: (globalThis.wasExecuted = true) }\n---\n${ADR}`);
  }
  assert.equal(globalThis.wasExecuted, undefined);
});
