import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attentionOf } from '../../../lib/documents/board/attention.ts';
import { graphOf } from '../../../lib/documents/board/graph.ts';
import { layOut } from '../../../lib/documents/board/layout.ts';
import { html } from '../../../lib/documents/board/markup.ts';
import { duration, webLink } from '../../../lib/documents/board/parts.ts';
import { openQuestionsIn } from '../../../lib/documents/board/questions.ts';
import { timelineOf } from '../../../lib/documents/board/timeline.ts';
import { parseHtml, textOf } from '../../../lib/documents/html.ts';
import { boardQueue, needing } from '../../support/board.ts';

const select = (markup, selector) => parseHtml(String(markup))(selector).toArray();
const at = (minute) => `2026-01-01T10:${String(minute).padStart(2, '0')}:00.000Z`;
const placesOf = (before) =>
  [...layOut([...before.keys()], (node) => before[node])]
    .sort(([a], [b]) => a - b)
    .map(([, { row, column }]) => `${row},${column}`);

test('whatever is put into markup is escaped, once', () => {
  const inner = html`<b title="${'"><i>'}">${['<', 0, false, undefined]}</b>`;
  assert.equal(String(html`<p>${inner}</p>`), '<p><b title="&quot;&gt;&lt;i&gt;">&lt;0</b></p>');
});

test('only a web address becomes a link', () => {
  assert.equal(select(webLink('https://example.com/1'), 'a')[0].attribs.href, 'https://example.com/1');
  for (const url of ['javascript:alert(1)//https://', ' JavaScript:1', 'data:text/html,x', '//example.com'])
    assert.equal(String(webLink(url)), url);
});

test('durations take the unit that reads best', () => {
  const shown = [0, 1240, 9990, 119_000, 120_000, 9_000_000, 259_200_000].map(duration);
  assert.deepEqual(shown, ['0 s', '1.2 s', '10 s', '119 s', '2 min', '2.5 h', '3 days']);
});

test('open questions are the unticked items of their own section', () => {
  const body =
    '## Steps\r\n- [ ] no\r\n## Open Questions\r\n- [x] done\r\n- [ ] Why\r\n  so?\r\n- Bare?\r\n```\r\n- [ ] code\r\n```';
  assert.deepEqual(openQuestionsIn(body), ['Why so?', 'Bare?']);
});

test('a wide batch wraps, a long chain winds, a follower stands under its need, and a cycle comes last', () => {
  assert.deepEqual(placesOf([[], [], [], [], []]), ['0,0', '0,1', '0,2', '0,3', '1,0']);
  assert.deepEqual(placesOf([[], [0], [1], [2], [3], [4]]), ['0,0', '0,1', '0,2', '0,3', '1,3', '1,2']);
  assert.deepEqual(placesOf([[], [], [], [2], [0]]), ['0,0', '0,1', '0,2', '1,2', '1,0']);
  assert.deepEqual(placesOf([[1], [0], []]), ['1,0', '1,1', '0,0']);
});

test('no two items share a place, whatever the shape', () => {
  for (const stride of [1, 2, 3, 5, 7, 40]) {
    const before = Array.from({ length: 200 }, (_, n) => [n - stride, n - (n % 11) - 1].filter((other) => other >= 0));
    assert.equal(new Set(placesOf(before)).size, 200);
  }
});

test('needs and turns are told apart, and a turn behind a failed item is not drawn', () => {
  const turnAfter = (id) => ({ depends_on: [id], files_touched: ['a.js'] });
  const { cards } = boardQueue([
    { status: 'failed', files_touched: ['a.js'] },
    turnAfter('S-1'),
    turnAfter('S-2'),
    needing('S-2'),
  ]);
  const edges = select(graphOf(cards), '[data-from]').map(({ attribs }) =>
    Object.values(attribs).slice(0, 3).join(' '),
  );
  assert.deepEqual(edges, ['edge turn S-2 S-3', 'edge need S-2 S-4']);
});

test('arrows that are left out are counted', () => {
  const ids = Array.from({ length: 30 }, (_, index) => `S-${index + 1}`);
  const graph = graphOf(boardQueue([...ids.map(() => ({})), needing(...ids)]).cards);
  assert.equal(select(graph, '[data-from]').length, 8);
  assert.match(String(graph), /Not drawn: 22 arrows/);
});

test('work counts as verified only if its record says so', () => {
  const { cards } = boardQueue([true, false, undefined].map((verified) => ({ status: 'completed', verified })));
  assert.deepEqual(
    cards.map(({ state }) => state),
    ['completed', 'unverified', 'unverified'],
  );
});

test('the timeline puts attempts and the running claim to scale, and skips times that it cannot read', () => {
  const attempts = [
    { worker: 'one', started_at: at(0), ended_at: at(2), outcome: 'failed' },
    { worker: 'three', started_at: 'soon' },
  ];
  const claim = { worker: 'two', claimed_at: at(5), lease_until: at(59) };
  const timeline = timelineOf(boardQueue([{ status: 'executing', attempts, claim }]).cards);
  assert.deepEqual(select(timeline, '.lane b').map(textOf), ['one', 'two']);
  const bars = select(timeline, 'a > svg').map(({ attribs }) => `${attribs.x} ${attribs.width}`);
  assert.deepEqual(bars, ['0% 20%', '50% 50%']);
});

test('what needs attention is named with its next step, and stays short', () => {
  const failed = Array(8).fill({ status: 'failed', failure_reason: 'red' });
  const stalled = { status: 'executing', claim: { worker: 'one' } };
  const queue = boardQueue([...failed, needing('S-1'), stalled], { hasLapsed: ({ id }) => id === 'S-10' });
  const notices = attentionOf({ issues: [], warnings: [] }, queue);
  assert.deepEqual(select(notices, 'li > span').map(textOf).slice(2), [
    'S-3 failed: red',
    'S-4, S-5, S-6 and 2 more also failed',
    'S-10 has stalled: the claim of one has lapsed',
    'S-9 cannot run until someone steps in',
  ]);
  assert.deepEqual(select(notices, 'code').map(textOf).slice(2), [
    'pathways queue retry QUE-1:S-3',
    'pathways queue release QUE-1:S-10',
  ]);
});
