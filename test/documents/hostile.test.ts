import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { diagramsIn, parseAdr } from '../../lib/documents/adr/parse.ts';
import { inspectAdr } from '../../lib/documents/adr/rules.ts';
import { usualFix } from '../../lib/documents/diagrams/causes.ts';
import { coloursNode } from '../../lib/documents/diagrams/drawing.ts';
import { predictEdit } from '../../lib/documents/edit.ts';
import { parseReference } from '../../lib/documents/names/reference.ts';
import { slugify } from '../../lib/documents/names/slug.ts';
import { DEFAULT_NAMING } from '../../lib/documents/names/templates.ts';
import { parseSurvey } from '../../lib/documents/survey/parse.ts';
import { inspectSurvey } from '../../lib/documents/survey/rules.ts';
import { compact } from '../../lib/documents/thread/compaction.ts';
import { ADR, ADR_FILE, assessment, lint, mermaid, SURVEY, SURVEY_FILE, surveyOf, swap } from './samples.ts';

const fill = (unit, size = 65_536) => unit.repeat(Math.ceil(size / unit.length));
const inspectAsAdr = (text) => inspectAdr(parseAdr(text), text, ADR_FILE, []);
const fold = (body, comment) => compact(body, [{ body: comment, link: 'comment-1.md' }]);

/** Processor time, which other work on the machine changes far less than the time on the clock. */
function millisecondsOf(work) {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

const READERS = [
  ['an ADR', (text) => inspectAsAdr(`${ADR}\n${text}`), ['>', '1. ', '*a', 'a_ ', '[a](', '[a](b (', 'a <!--']],
  ['notes', (text) => fold('', assessment({ notes: text })), ['<details><summary>\n']],
  ['a comment', (text) => fold('', assessment({ more: text })), ['<details></details>\n#### x\n']],
  ['a fact', (text) => fold(`## Verified facts\n\n- a ${text}`, assessment()), ['(', 'a — ']],
  ['a Closes line', (text) => inspectSurvey(parseSurvey(SURVEY.replace('Closes: ', text))), ['A', 'A-1, ', '; ', '<']],
  [
    'a diagram',
    (text) => [usualFix('flowchart', text), coloursNode(`---\nclass a ${text}!`, 'bad')],
    ['(', '\n', ',bad'],
  ],
  ['a name', (text) => [slugify(text), parseReference(text.slice(0, 2000), DEFAULT_NAMING, [])], ['a-1', '/', ' ']],
  ['an Edit', (text) => predictEdit(text, { oldString: `${text.slice(30_000)}b`, newString: '' }), ['“', '\r']],
];

for (const [name, read, units] of READERS) {
  for (const unit of units) {
    test(`${name} of 64 KB of ${JSON.stringify(unit)} does not hang`, () => {
      const spent = millisecondsOf(() => read(fill(unit)));
      assert.ok(spent < 3000, `It took ${spent} ms`);
    });
  }
}

test('deep nesting overflows no stack, and hides nothing around it', () => {
  for (const [open, close] of [
    ['>', ''],
    ['- ', ''],
    ['*', '*'],
    ['![', '](a)'],
  ]) {
    const deep = `${open.repeat(8000)}a${close.repeat(8000)}`;
    assert.deepEqual(inspectAsAdr(swap(ADR, '## Problem', `## Status\n\n${deep}\n\n$&`)).faults, []);
  }
});

test('a diagram with more brackets than a paragraph may have reaches Mermaid as it was written', () => {
  const source = `flowchart LR\n${fill('a_b[c]\n', 8000)}z`;
  assert.equal(diagramsIn(parseAdr(mermaid(source)).nodes, mermaid(source))[0].source, source);
  assert.deepEqual(inspectAsAdr(swap(ADR, '**Closes:** TRAY', `${mermaid(source)}\n$&`)).faults, []);
});

const NOISE = [
  '',
  '\n',
  '\r',
  '\0',
  '\uD800',
  '"',
  '<',
  '</div>',
  '<table>',
  '<!--',
  '```',
  '**',
  '|',
  '## ',
  '- ',
  '—',
  '---\n',
  '<details>',
];
const damaged = (sample) =>
  fc
    .array(fc.tuple(fc.nat(sample.length), fc.nat(30), fc.constantFrom(...NOISE)), { minLength: 1, maxLength: 8 })
    .map((cuts) =>
      cuts.reduce((text, [at, length, noise]) => text.slice(0, at) + noise + text.slice(at + length), sample),
    );

for (const [file, sample] of [
  [SURVEY_FILE, SURVEY],
  [ADR_FILE, ADR],
]) {
  test(`every finding in a damaged ${file} is on one of its lines`, async () => {
    const property = fc.asyncProperty(damaged(sample), async (text) =>
      (await lint(text, file)).every(({ line }) => line >= 1 && line <= text.split(/\r|\n/).length),
    );
    await fc.assert(property, { seed: 2, numRuns: 50 });
  });
}

test('a damaged comment is folded once or not at all', () => {
  const sample = assessment({
    decide: ['Why?'],
    verified: ['So — a.js:1'],
    more: '#### Proposed solution\nShare it, and wait.',
  });
  const property = fc.property(damaged(sample), (comment) => {
    const { body } = fold('Hello', comment);
    assert.equal(fold(body, comment).body, body);
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});

const upTo = (length) => Array.from({ length }, (_, index) => index);
const roundOf = (n) => ({
  body: assessment({ verified: [`Fact ${n} — a.js:1`], risks: [`Risk ${n} — why`] }),
  link: `comment-${n}.md`,
});

for (const [name, size, work] of [
  ['a thread of 1,000 comments', 1000, (n) => assert.equal(compact('', upTo(n).map(roundOf)).folded.length, n)],
  [
    'a survey of 100 areas',
    100,
    (n) => assert.deepEqual(inspectSurvey(parseSurvey(surveyOf(upTo(n).map((id) => `a${id}`)))).faults, []),
  ],
]) {
  test(`${name} costs in step with its size`, () => {
    const [tenth, whole] = [size / 10, size].map((n) => millisecondsOf(() => work(n)));
    assert.ok(whole < 30 * Math.max(tenth, 10), `${tenth} ms for a tenth, and ${whole} ms for the whole`);
  });
}
