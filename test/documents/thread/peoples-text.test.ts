import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { describeComments, fitComments } from '../../../lib/documents/thread/comments.ts';
import { compact } from '../../../lib/documents/thread/compaction.ts';
import { assessment, swap } from '../samples.ts';

const posted = (rounds) => rounds.map((round, index) => ({ body: assessment(round), link: `comment-${index + 1}.md` }));
const section = (body, title) => body.split(`## ${title}\n`)[1]?.split(/^## /m)[0].trim();
const proposing = (text) => ({ more: `#### Proposed solution\n${text}` });

/** Folds one round, lets a person edit the body, then folds another. */
const edited = (first, edit, second) =>
  compact(edit(compact('## Problem\n\nTotals drift.\n', posted([first])).body), posted([first, second]));

test('what a person added to a solution stays below the next one', () => {
  const add = (body) => swap(body, '- Sum', '- Sum\n- Tell finance\n\nHalf-even.\n\n### Rollout\n\nOne shop.');
  const { body, notices } = edited(proposing('Round.\n\n- Sum'), add, proposing('Use cents.'));
  assert.equal(
    section(body, 'Proposed solution'),
    'Use cents.\n\n- Tell finance\n\nHalf-even.\n\n### Rollout\n\nOne shop.',
  );
  assert.match(notices.join(), /check that it still applies/);
});

test('a paragraph that a person changed is set aside, and an untouched one goes without a word', () => {
  const change = (body) => swap(body, 'Round.', 'Round, half-even.');
  const { body, notices } = edited(proposing('Round.\n\nThen sum.'), change, proposing('Use cents.'));
  assert.deepEqual(
    [section(body, 'Proposed solution'), section(body, 'Earlier solution')],
    ['Use cents.', 'Round, half-even.'],
  );
  assert.match(notices.join(), /now under "Earlier solution"/);
  assert.deepEqual(edited(proposing('Round.'), (same) => same, proposing('Use cents.')).notices, []);
});

test("a person's own problem and solution are set aside whole, but for the smell table", () => {
  const table = '| ID | Smell |\n|---|---|\n| A-1 | Slow |';
  const mine = 'A cookie.\n\n### Steps\n\n1. Set it';
  const round = { more: '#### Problem\nFloats.\n\n#### Proposed solution\nCents.' };
  const { body } = compact(
    `## Problem\n\nIt drifts.\n\n${table}\n\n## Proposed solution\n\n${mine}\n`,
    posted([round]),
  );
  assert.deepEqual(
    ['Problem', 'Earlier problem statement', 'Proposed solution', 'Earlier solution'].map((title) =>
      section(body, title),
    ),
    [`Floats.\n\n${table}`, 'It drifts.', 'Cents.', mine],
  );
});

test('no block that a person puts anywhere in a replaced section is lost', () => {
  const blocks = [
    'Mine.',
    '- my item',
    '### Sub',
    '```\n## code\n```',
    '<!-- c -->',
    '> said',
    '[a]: /b',
    '| a |\n|---|\n| b |',
    '    code',
  ];
  const some = fc.array(fc.constantFrom(...blocks), { maxLength: 4 });
  const property = fc.property(some, some, fc.constantFrom('Old.', 'Changed.'), (above, below, middle) => {
    const put = (body) => swap(body, 'Old.', ['Lead.', ...above, middle, ...below].join('\n\n'));
    const { body } = edited(proposing('Old.'), put, proposing('New.'));
    for (const block of [...above, ...below]) assert.ok(body.includes(block), `${block} is lost from:\n${body}`);
    assert.deepEqual([body.includes('Old.'), body.includes('Changed.')], [false, middle === 'Changed.']);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test('an answer written before a ticked question is kept', () => {
  const { body } = edited({ decide: ['Retry?'] }, (text) => swap(text, '[ ] Retry?', '[x] NO: Retry?'), {});
  assert.equal(section(body, 'Verified facts'), '- NO: Retry?');
});

test('a Resolved line says so if it matches no question, but not if its question was ticked', () => {
  const asked = { decide: ['Should guests keep it?'] };
  const resolving = (question) => ({ more: `#### Resolved\n- ${question} — Yes` });
  const [notice] = edited(asked, (same) => same, resolving('Do guests keep it?')).notices;
  assert.match(notice, /"Do guests keep it\? — Yes" matches no open question.*\n {2}Should guests keep it\?$/);
  const tick = (body) => compact(swap(body, '[ ]', '[x]'), posted([asked])).body;
  assert.deepEqual(edited(asked, tick, resolving('should guests keep it')).notices, []);
});

test('an assessment with no-break spaces is folded like any other', () => {
  const [{ body, link }] = posted([{ decide: ['Retry?'], verified: ['It races — a.js:1'] }]);
  const pasted = compact('##\u00a0Problem\n\nSlow.\n', [{ body: body.replaceAll(' ', '\u00a0'), link }]);
  assert.equal(pasted.body.replaceAll('\u00a0', ' '), compact('## Problem\n\nSlow.\n', [{ body, link }]).body);
});

const comment = (body, author_can_write) => ({ url: 'u', author: 'someone', author_can_write, body });

test('strangers cannot crowd out a maintainer, and a long comment keeps its end', () => {
  const flood = Array.from({ length: 50 }, (_, index) => comment(`${'spam\n'.repeat(900)}${index}`, false));
  const fitted = fitComments([comment('A fortnight.', true), ...flood], 2500, 'the command');
  assert.equal(fitted.comments[0].body, 'A fortnight.');
  assert.match(fitted.comments.at(-1).body, /^spam[\s\S]*\[cut\][\s\S]*49$/);
  assert.equal(fitted.comments_cut.left_out, 51 - fitted.comments.length);
  assert.match(
    describeComments(fitted),
    /\d+ comments not shown here\. \d comments shortened\. To read all: the command$/,
  );
});

test('comments keep to their room, and are whole where they fit', () => {
  const one = fc.tuple(fc.constantFrom('a', '\n', '"', '😀'), fc.nat(3000), fc.boolean());
  const property = fc.property(fc.array(one, { maxLength: 12 }), (written) => {
    const all = written.map(([unit, times, canWrite]) => comment(`${unit.repeat(times)}.`, canWrite));
    const { comments } = fitComments(all, 2500, '');
    assert.ok(Math.max(describeComments({ comments }).length, JSON.stringify(comments).length) <= 2500);
    assert.deepEqual(fitComments(all, Number.POSITIVE_INFINITY, ''), { comments: all });
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});
