import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { gfmTableFromMarkdown } from 'mdast-util-gfm-table';
import { gfmTable } from 'micromark-extension-gfm-table';
import { judgeDiagrams } from '../../../lib/documents/diagrams/judge.ts';
import { elementsIn, parseHtml, textOf } from '../../../lib/documents/html.ts';
import { parseMarkdown } from '../../../lib/documents/markdown.ts';
import { readPlan } from '../../../lib/planning/import/read.ts';
import { ROOT } from '../../support/paths.ts';

const outline = ({ type, depth, lang, value, position, children }) => ({
  type,
  depth,
  lang,
  value,
  place: type === 'text' ? position.start.offset : [position.start.offset, position.end.offset],
  children: children?.map(outline),
});

const SAMPLES = [
  '> a **b\n> c** `d`\n\n- [x] e &amp; \\*\n  - f  \n    g\n\n1) h',
  'Title\n===\n\n## B `[cheap]` ##\n\n### C [heavy]\n\n[a [b] c](d) [e][] [f][g] ![h](i) <https://j.example>\n\n[e]: k "l"',
  'text\n| a | b |\n|---|:-:|  \n|| `c\\|d` |\ne | f',
  '<img src="a" />\n\n<details>\n\n<!-- a\n\n# b -->\n\n  ```js x\n   a\n  ```\n\n    code\n\n---\n\n~~~\nopen\n',
];

test('the tree is that of micromark, the reference for mdast', () => {
  const docs = ['README.md', 'docs/formats.md', 'docs/execution.md'].map((file) =>
    fs.readFileSync(`${ROOT}/${file}`, 'utf8'),
  );
  for (const text of [...SAMPLES, ...docs]) {
    const expected = fromMarkdown(text, { extensions: [gfmTable()], mdastExtensions: [gfmTableFromMarkdown()] });
    assert.deepEqual(outline(parseMarkdown(text)), outline(expected));
  }
});

test('a plan with more markup than is read keeps its phases, their text and what they depend on', () => {
  const bulk = `${'> a\n\n'.repeat(45_000)}\`\`\`\n## Phase 9: Quoted\n\`\`\``;
  const text = `## Phase 1: A\n\n${bulk}\n\n## Phase 2: B\n\n${bulk}\n\n- **Depends on:** Phase 1\n\n## Phase 3: C\n\nEnd.`;
  const { drafts } = readPlan({ name: 'plan.md', text }, {});
  assert.deepEqual(
    drafts.map(({ fields, needs }) => [fields.title, needs]),
    [
      ['A', []],
      ['B', [0]],
      ['C', []],
    ],
  );
  assert.equal(drafts[0].fields.context, bulk);
});

test('a page with more elements than are kept loses no text and no structure', () => {
  const [root] = parseHtml(`${'<i>a</i>'.repeat(210_000)}<p class="closes">B <b>c</b></p>`)
    .root()
    .toArray();
  assert.equal(textOf(root).length, 210_003);
  assert.equal(textOf(elementsIn(root).at(-1)), 'B c');
});

test('diagrams past the allowance are reported as unchecked', async () => {
  const diagrams = Array.from({ length: 2000 }, (_, start) => ({ source: 'graph LR', start, lineOffsets: [] }));
  let parsed = 0;
  const faults = await judgeDiagrams(diagrams, async () => void parsed++);
  assert.ok(parsed > 400 && parsed < 2000);
  assert.deepEqual(
    faults.map(({ rule, at }) => [rule, at]),
    [['diagram-unchecked', parsed]],
  );
});
