import { highest, sum } from '../../base/collections.ts';
import { count, oneLine, truncate } from '../../base/text.ts';
import type { Card } from './board.ts';
import { type Cell, layOut } from './layout.ts';
import { html, type Markup } from './markup.ts';
import { addressOf, stateLabel } from './parts.ts';

const [WIDTH, HEIGHT] = [172, 66];
const [GAP_X, GAP_Y] = [28, 36];
const LINE_LENGTH = 23;
/** Where one large group needs another, the arrows would run into tens of thousands. */
const MOST_ARROWS_IN = 8;

const cornerOf = ({ row, column }: Cell): { x: number; y: number } => ({
  x: GAP_X + column * (WIDTH + GAP_X),
  y: GAP_Y / 2 + row * (HEIGHT + GAP_Y),
});

export function graphOf(cards: readonly Card[]): Markup {
  const byId = new Map(cards.map((card) => [card.id, card]));
  const cells = layOut(cards, ({ after }) => after.flatMap(({ id }) => byId.get(id) ?? []));
  const cellsById = new Map([...cells].map(([{ id }, cell]) => [id, cell]));
  const arrows = [...cells].flatMap(([card, to]) =>
    card.after.slice(-MOST_ARROWS_IN).map(({ id, kind }) => {
      const from = cellsById.get(id);
      return from && html`<path class="edge ${kind}" data-from="${id}" data-to="${card.id}" d="${route(from, to)}"/>`;
    }),
  );
  const leftOut = sum(cards.map(({ after }) => Math.max(0, after.length - MOST_ARROWS_IN)));
  const rows = highest([...cells.values()].map(({ row }) => row)) + 1;
  const columns = highest([...cells.values()].map(({ column }) => column)) + 1;
  return html`<div class="graph">
      <svg width="${columns * (WIDTH + GAP_X) + GAP_X}" data-columns="${columns}" viewBox="0 0 ${columns * (WIDTH + GAP_X) + GAP_X} ${rows * (HEIGHT + GAP_Y)}" role="group" aria-label="The queue as a graph">
        <g>${arrows}</g><g>${[...cells].map(([card, cell]) => box(card, cell))}</g>
      </svg>
    </div>
    <p class="legend">
      <span><svg width="34" height="10"><path class="edge need" d="M0 5H32"/></svg> need: it must land first</span>
      <span><svg width="34" height="10"><path class="edge turn" d="M0 5H32"/></svg> turn: it goes first at a shared file</span>
      ${leftOut > 0 && html`<span>Not drawn: ${count(leftOut, 'arrow')}, beyond ${MOST_ARROWS_IN} into one item</span>`}
    </p>`;
}

function box(card: Card, cell: Cell): Markup {
  const { x, y } = cornerOf(cell);
  const words = [card.issueId, card.worker ?? '', ...card.files].join(' ');
  return html`<a class="node" href="${addressOf(card)}" data-item="${card.id}" data-tone="${card.state}" data-tags="${card.state}" data-match="${words}" transform="translate(${x} ${y})">
    <title>${card.title}</title>
    <rect width="${WIDTH}" height="${HEIGHT}" rx="8"/>
    <svg width="${WIDTH - 8}" height="${HEIGHT}">
      <text class="id" x="10" y="18">${truncate(card.id, 9)}</text>
      <text class="state" x="${WIDTH - 10}" y="18">${stateLabel(card.state)}</text>
      ${twoLines(card.title).map((line, index) => html`<text x="10" y="${38 + index * 17}">${line}</text>`)}
    </svg>
  </a>`;
}

function twoLines(title: string): string[] {
  const text = oneLine(title);
  if (text.length <= LINE_LENGTH) return [text];
  const space = text.lastIndexOf(' ', LINE_LENGTH);
  const first = space > 0 ? text.slice(0, space) : [...text].slice(0, LINE_LENGTH).join('');
  return [first, truncate(text.slice(first.length).trim(), LINE_LENGTH)];
}

/** An arrow keeps to the gaps, since one that ran behind a box would seem to come from it. */
function route(from: Cell, to: Cell): string {
  const [start, end] = [cornerOf(from), cornerOf(to)];
  const step = to.column - from.column;
  if (to.row === from.row && Math.abs(step) === 1)
    return `M${start.x + (step > 0 ? WIDTH : 0)} ${start.y + HEIGHT / 2}h${step * (GAP_X - 1)}`;
  // Arrows that lean the same way meet a box on that side, which keeps their heads apart.
  const lean = Math.sign(step) * 24;
  const [startX, endX, bottom] = [start.x + WIDTH / 2 + lean, end.x + WIDTH / 2 - lean, start.y + HEIGHT];
  const [below, above] = [bottom + GAP_Y / 3, end.y - GAP_Y / 2 + 2];
  if (to.row === from.row + 1) return `M${startX} ${bottom}V${below + from.column * 3}H${endX}V${end.y - 1}`;
  return `M${startX} ${bottom}V${below - 4}H${end.x - GAP_X / 2}V${above}H${end.x + 24}V${end.y - 1}`;
}
