import { groupBy } from '../../base/collections.ts';
import { describeSpend, totalOf } from '../../planning/queue/spend.ts';
import { attentionOf } from './attention.ts';
import { type Board, type BoardQueue, type CardState, hasLanded } from './board.ts';
import { detailsOf } from './detail.ts';
import { graphOf } from './graph.ts';
import { html, type Markup } from './markup.ts';
import { emptyState, filterBar, SIGNS, stateLabel } from './parts.ts';
import { timelineOf } from './timeline.ts';

export const noQueuePage = (board: Board): Markup =>
  html`<h2>Queue</h2>${attentionOf(board)}${emptyState(
    'There is no queue yet',
    'Plan some issues, then put them in order with `pathways queue form`.',
  )}`;

export function queuePage(board: Board, queue: BoardQueue): Markup {
  const { id, status, cards } = queue;
  if (cards.length === 0)
    return html`<h2>Queue</h2>${attentionOf(board)}${emptyState(`${id} has no items`, 'Add an issue with `pathways queue add`.')}`;
  const byState = groupBy(cards, ({ state }) => state);
  const tallies = (Object.keys(SIGNS) as CardState[]).map((state) => ({
    tag: state,
    label: stateLabel(state),
    total: byState.get(state)?.length ?? 0,
  }));
  const unverified = byState.get('unverified')?.length;
  const spent = describeSpend(totalOf(cards.map(({ spend }) => spend)));
  let drawn = 0;
  const shares = tallies.map(({ tag, label, total }) => {
    const [x, width] = [drawn, (total / cards.length) * 100];
    drawn += width;
    return html`<rect data-tone="${tag}" x="${x}%" width="${width}%" height="100%"><title>${label}: ${total}</title></rect>`;
  });
  return html`<header class="headline">
      <h2>${cards.filter(hasLanded).length} of ${cards.length} landed${unverified && `, ${unverified} unverified`}</h2>
      <span class="id">${id} · ${status}${spent && ` · ${spent}`}</span>
    </header>
    <svg class="progress" role="img" aria-label="Progress by state">${shares}</svg>
    ${attentionOf(board, queue)}
    <section data-filter="items">
      <h3>Items</h3>${filterBar('items', tallies)}
      <div class="split"><div class="card">${graphOf(cards)}</div>${detailsOf(cards)}</div>
    </section>
    <section><h3>Workers</h3>${timelineOf(cards)}</section>`;
}
