import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { compact } from '../../../lib/documents/thread/compaction.ts';
import { assessment, swap } from '../samples.ts';

const BODY = '## Problem\n\nUploads fail.\n';
const posted = (rounds) => rounds.map((round, index) => ({ body: assessment(round), link: `comment-${index + 1}.md` }));
const section = (body, title) => body.split(`## ${title}\n`)[1].split(/^## /m)[0].trim();

/** Compacts after each comment, as posting does, and checks each time that a second go changes nothing. */
function after(rounds, start = BODY) {
  return rounds.reduce((body, _, index) => {
    const comments = posted(rounds.slice(0, index + 1));
    const result = compact(body, comments);
    assert.deepEqual(result.malformed, []);
    assert.deepEqual(compact(result.body, comments), { body: result.body, folded: [], malformed: [] });
    return result.body;
  }, start);
}

test('the six sections stand in order, and notes, confidence and recommendation stay out', () => {
  const body = after([{}], `## Research log\n\n## Open questions\n\n${BODY}`);
  const titles = ['Problem', 'Constraints', 'Proposed solution', 'Verified facts', 'Open questions', 'Research log'];
  assert.deepEqual(body.match(/(?<=^## ).*/gm), titles);
  assert.doesNotMatch(body, /dead end|Confidence|Recommend/);
});

test('Problem is kept unless a comment restates it', () => {
  assert.equal(section(after([{}]), 'Problem'), 'Uploads fail.');
  const body = after([{ more: '#### Problem\nTokens race.' }, {}], `${BODY}\n### Steps\n\n1. Upload\n`);
  assert.equal(section(body, 'Problem'), 'Tokens race.\n\n### Steps\n\n1. Upload');
});

test('Constraints are added to without repeats, from outside or inside the notes', () => {
  const body = after([{ more: '#### Constraints\n- Node 20' }, { notes: '#### Constraints\n* node  20.\n* No locks' }]);
  assert.equal(section(body, 'Constraints'), '- Node 20\n- No locks');
});

test('Proposed solution is the latest, with its code', () => {
  const solution = 'Share it.\n\n```md\n## Verified facts\n```';
  const body = after([{ more: '#### Proposed solution\nLock.' }, { notes: `#### Proposed solution\n${solution}` }, {}]);
  assert.ok(body.includes(`## Proposed solution\n\n${solution}\n\n## Verified facts`), body);
  assert.doesNotMatch(body, /Lock/);
});

test('Verified facts repeat no claim, whatever its case, spacing or evidence', () => {
  const body = after([
    { verified: ['It races — a.js:1', 'x - y is 1 — a.js:2'] },
    { verified: ['it  RACES -- https://example.com/a', 'It races — see `b.js:9`, twice', 'x - y is 2 — a.js:2'] },
    { verified: ['It races — a.js:4 - the second await'] },
  ]);
  assert.equal(section(body, 'Verified facts'), '- It races — a.js:1\n- x - y is 1 — a.js:2\n- x - y is 2 — a.js:2');
});

const OPEN = { decide: ['Retry at once?'], risks: ['The server throttles — undocumented'] };

test('each DECIDE and each risk is an open question, once, until something settles it', () => {
  const expected = '- [ ] Retry at once?\n- [ ] The server throttles — undocumented';
  assert.equal(section(after([OPEN, OPEN, { verified: ['The server is up — a.js:1'] }]), 'Open questions'), expected);
});

test('a question goes when it is resolved or verified, and the answer is a fact', () => {
  const body = after([
    OPEN,
    { verified: ['the server throttles — a.js:1'], more: '#### Resolved\n- Retry at once? — No' },
  ]);
  assert.equal(section(body, 'Open questions'), '_None._');
  assert.equal(section(body, 'Verified facts'), '- the server throttles — a.js:1\n- Retry at once? — No');
});

test('a ticked question goes for good, and an answer written on it stays', () => {
  const ticked = swap(after([OPEN]), '[ ] Retry at once?\n- [ ]', '[x] Retry at once? Never.\n- [X]');
  const { body } = compact(compact(ticked, posted([OPEN])).body, posted([OPEN, {}]));
  assert.equal(section(body, 'Open questions'), '_None._');
  assert.equal(section(body, 'Verified facts'), '- Retry at once? Never.');
});

test('two risks that start alike are both kept, and verifying one leaves the other', () => {
  const risks = ['Safari - uploads may stall — untested', 'Safari - cookies may expire — untested'];
  const short = ['iOS - may stall', 'iOS - may crash'];
  assert.equal(section(after([{ risks: [...risks, ...short] }]), 'Open questions').split('\n').length, 4);
  const body = after([{ risks }, { verified: ['Safari - uploads may stall — a.js:1'] }]);
  assert.equal(section(body, 'Open questions'), `- [ ] ${risks[1]}`);
});

test('a risk is not repeated for a new reason, and one on the same topic is not lost', () => {
  const body = after([
    { risks: ['It may stall — slow', 'iOS — stalls'] },
    { risks: ['It may stall — busy', 'iOS — crashes'] },
  ]);
  assert.equal(section(body, 'Open questions'), '- [ ] It may stall — slow\n- [ ] iOS — stalls\n- [ ] iOS — crashes');
});

test('the log lists each assessment, oldest first, and passes over other comments', () => {
  const [first, second] = posted([{ summary: 'One.' }, { summary: 'Two,\nwrapped.' }]);
  const others = [
    { body: '### Research 1\nA hunch.', link: 'r.md' },
    { body: '### Ship-readiness assessment\nHalf.', link: 'bad.md' },
  ];
  const { body, malformed } = compact(BODY, [first, ...others, second]);
  const log = '- [Ship-readiness 1](comment-1.md) — One.\n- [Ship-readiness 2](comment-2.md) — Two, wrapped.';
  assert.equal(section(body, 'Research log'), log);
  assert.deepEqual(malformed, ['bad.md']);
});

test('a summary that links to a later comment does not pass for its log entry', () => {
  const body = after([{ summary: 'See [Ship-readiness 2](comment-2.md).' }, { verified: ['It races — a.js:1'] }]);
  assert.equal(section(body, 'Verified facts'), '- It races — a.js:1');
});

test("people's own sections keep their spacing", () => {
  const written = 'Hello\n## Problem\nIt fails.\n## Notes\n* mine\n\n\n## More\nSo.\n';
  assert.ok(after([OPEN], written).startsWith(written));
});

test('CRLF stays CRLF', () => {
  assert.equal(after([OPEN], BODY.replaceAll('\n', '\r\n')), after([OPEN]).replaceAll('\n', '\r\n'));
});

const HUMAN = [
  'Thanks,  all!  ',
  '## Notes\n\n* mine',
  '# Title',
  '- [x] my task',
  '```\n## Problem\n```',
  '<!-- keep -->',
  '> ## Quote',
  '| a |\n|---|\n| b |',
  '### Steps',
  '1. first',
  '    code',
  '<div>\nhi\n</div>',
  '```js\nopen',
  '<!-- open',
];
const HEADINGS = ['Problem', 'Constraints', 'Verified facts', 'Research log', 'Acceptance criteria'].map(
  (title) => `## ${title}`,
);
const words = fc
  .array(fc.constantFrom('token', 'café', '`a — b`', '**x**', '<b>', '$&', '[x]y', '#', '1.', '>', '```', '\\', '|'), {
    maxLength: 3,
  })
  .chain((parts) => fc.nat(5).map((n) => `${parts.join(' ')} w${n}`.trim()));
const some = (item) => fc.array(item, { maxLength: 3 });

test('compaction is idempotent, and loses no fact, question or human text', () => {
  const round = fc.record({
    verified: some(words.map((claim) => `${claim} — a.js:1`)),
    risks: some(words.map((risk) => `${risk} maybe — unknown`)),
    more: fc.constantFrom('', '#### Proposed solution\nLock.\n\n##### How\n\nSo.', '#### Constraints\n- Small'),
  });
  const blocks = fc.array(fc.constantFrom(...HUMAN, ...HEADINGS), { maxLength: 7 });
  const property = fc.property(blocks, fc.array(round, { minLength: 1, maxLength: 3 }), (written, rounds) => {
    const body = after(rounds, written.join('\n\n'));
    const plain = (text) => text.replace(/\*\*|`| /g, '');
    for (const block of written) assert.ok(body.includes(block), `${block} is lost from:\n${body}`);
    for (const item of rounds.flatMap(({ verified, risks }) => [...verified, ...risks])) {
      assert.ok(plain(body).includes(plain(item)), `${item} is lost from:\n${body}`);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 80 });
});
