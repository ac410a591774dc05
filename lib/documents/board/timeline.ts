import { groupBy, highest, sum } from '../../base/collections.ts';
import { count } from '../../base/text.ts';
import type { Card, Span } from './board.ts';
import { html, type Markup } from './markup.ts';
import { addressOf, duration, emptyState, moment } from './parts.ts';

type Bar = Span & { card: Card };

const THINNEST_PERCENT = 0.4;
const TICKS = [0.25, 0.5, 0.75, 1];

/** One lane for each worker, and one bar for each attempt. */
export function timelineOf(cards: readonly Card[]): Markup {
  const bars = cards.flatMap((card) => card.spans.map((span) => ({ ...span, card }))).sort((a, b) => a.start - b.start);
  const origin = bars[0]?.start;
  if (origin === undefined)
    return emptyState('No worker has claimed an item yet', 'Start with `pathways queue run` or `pathways queue next`.');
  const length = highest(
    bars.map(({ end }) => end - origin),
    1,
  );
  const percent = (milliseconds: number): number => Math.round((milliseconds / length) * 10_000) / 100;

  const draw = ({ card, start, end, outcome }: Bar): Markup => {
    const width = Math.max(percent(end - start), THINNEST_PERCENT);
    const label = `${card.id} ${outcome}`;
    return html`<a href="${addressOf(card)}" data-item="${card.id}" data-tone="${outcome}" tabindex="-1">
      <title>${label}, ${duration(end - start)}: ${card.title}</title>
      <svg x="${Math.min(percent(start - origin), 100 - width)}%" width="${width}%">
        <rect width="100%" height="100%" rx="4"/>${width > 4 && html`<text x="7" y="17">${width > 14 ? label : card.id}</text>`}
      </svg>
    </a>`;
  };
  const lanes = [...groupBy(bars, ({ worker }) => worker)].map(([worker, own]) => {
    const busy = duration(sum(own.map(({ start, end }) => end - start)));
    return html`<div class="lane">
      <span><b>${worker}</b><small>${count(own.length, 'attempt')}, ${busy}</small></span><svg>${own.map(draw)}</svg>
    </div>`;
  });
  return html`<div class="timeline card">
    <div class="lane axis">
      <span>${moment(new Date(origin).toISOString())}</span>
      <div>${TICKS.map((share) => html`<span>+${duration(length * share)}</span>`)}</div>
    </div>
    ${lanes}
  </div>`;
}
