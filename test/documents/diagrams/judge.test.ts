import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ADR, ADR_FILE, brief, lineOf, lint, mermaid, SURVEY, SURVEY_FILE, swap } from '../samples.ts';

const inAdr = (source) => `${ADR}\n## Notes\n\n${mermaid(source)}\n`;
const inSurvey = (source) => swap(SURVEY, 'Links', `<pre class="mermaid">\n${source.replace(/^/gm, '    ')}\n</pre>`);
const PLACES = [
  [ADR_FILE, inAdr],
  [
    ADR_FILE,
    (source) => `${ADR}\n## Notes\n\n- Item\n\n${mermaid(source).replace(/^/gm, '  ')}\n`.replaceAll('\n', '\r\n'),
  ],
  [SURVEY_FILE, inSurvey],
  [SURVEY_FILE, (source) => inSurvey(source).replace('"mermaid">\n', '"mermaid"\n><!-- a\nremark -->\n')],
];
const OPENINGS = ['', '\n\n%% A remark\n\n', '---\ntitle: Today\n---\n%%{init: {\n"theme": "dark"}}%%\n'];

for (const [kind, sound, broken, fix] of [
  ['sequenceDiagram', 'A->>B: go', 'classDef bad fill:#f00', /no classDef/],
  ['sequenceDiagram', 'A->>B: go', 'A->>B: lock; then write', /#59;/],
  ['stateDiagram-v2', 'A --> B', 'B --> C: Auth::refresh', /::/],
  ['flowchart LR', 'a --> b', 'b --> c[load(items)]', /double quotes/],
  ['flowchart LR', 'a --> b', 'b --> c[items[0]]', /double quotes/],
  ['flowchart LR', 'a --> b', 'b --> c[GET /{id}]', /double quotes/],
  ['flowchart LR', 'a --> b', 'b --> c(load(items))', /double quotes/],
  ['flowchart LR', 'a --> b', 'b -->|load()| c', /double quotes/],
]) {
  test(`"${broken}" is reported on the document's line, with its fix`, async () => {
    for (const [file, place] of PLACES) {
      for (const opening of OPENINGS) {
        const text = place(`${opening}${kind}\n  ${sound}\n\n  %% Another\n\n  ${broken}\n  ${sound}`);
        const findings = await lint(text, file);
        assert.deepEqual(brief(findings), [`error diagram-syntax ${lineOf(text, broken)}`], text);
        assert.match(findings[0].fix, fix);
      }
    }
  });
}

for (const source of [
  'mindmap\n  root((a))\n    b',
  'architecture-beta\n  service a(server)[A]',
  'zenuml\n  A.go()',
  'stateDiagram-v2\n  A --> B: one#59; two\n  classDef bad fill:#f00;\n  B:::bad --> C',
  'stateDiagram-v2\n  A --> B\n  note right of A\n    first: a; b\n  end note',
  'sequenceDiagram\n  box Aqua Team\n  participant A\n  end\n  A->>A: one<br/>two',
  'flowchart LR\n  %% a \\n remark\n  a["load(items[0])"] --> b',
  'classDiagram\n  class A',
  'erDiagram\n  A ||--o{ B : has',
  'pie\n  "a": 1',
]) {
  test(`${JSON.stringify(source)} passes`, async () => {
    for (const [file, place] of PLACES) assert.deepEqual(await lint(place(source), file), []);
  });
}

for (const source of ['', 'flowchat LR\n  a --> b', 'a --> b']) {
  test(`${JSON.stringify(source)} is no kind of diagram`, async () => {
    assert.deepEqual(
      (await lint(inAdr(source), ADR_FILE)).map(({ rule }) => rule),
      ['diagram-syntax'],
    );
  });
}
