import { count, shellWord, truncate } from '../../base/text.ts';
import { caveatsOf } from '../../proof/wording.ts';
import type { Board, BoardQueue, Card, CardState } from './board.ts';
import { nextCommand } from './detail.ts';
import { type Content, html, type Markup } from './markup.ts';
import { itemLink, SIGNS } from './parts.ts';

const MOST_NAMED = 3;

const notice = (tone: CardState | 'questions', text: Content, command?: string): Markup =>
  html`<li data-tone="${tone}"><i aria-hidden="true">${tone === 'questions' ? '?' : SIGNS[tone]}</i><span>${text}</span>${command && html`<code class="command">${command}</code>`}</li>`;

/** What will not move until a person acts, the most pressing first. */
export function attentionOf(board: Board, queue?: BoardQueue): Markup {
  const asking = board.issues.filter(({ questions }) => questions.length > 0).length;
  const notices = [
    ...board.warnings.slice(0, MOST_NAMED).map((warning) => notice('failed', warning, 'pathways doctor')),
    ...(queue ? noticesOf(queue) : []),
    asking > 0 &&
      notice(
        'questions',
        html`<a href="#page=issues">${count(asking, 'issue')}</a> ${asking === 1 ? 'has' : 'have'} open questions`,
      ),
  ].filter(Boolean);
  return html`<section class="attention">${
    notices.length > 0
      ? html`<h3>Needs attention</h3><ul class="card">${notices}</ul>`
      : queue && html`<p class="soft">Nothing needs your attention.</p>`
  }</section>`;
}

const hasCaveats = ({ receipt }: Card): boolean => receipt !== undefined && caveatsOf(receipt).length > 0;

function noticesOf({ id, cards, cycle, hasUndeliveredWork }: BoardQueue): Content[] {
  const inState = (wanted: CardState): Card[] => cards.filter(({ state }) => state === wanted);
  const isAtRest = !cards.some(({ state }) => state === 'executing' || state === 'ready');
  return [
    ...each(
      cards.filter(({ needsAccept }) => needsAccept),
      'blocked',
      'wait for a person',
      ({ why }) => why,
    ),
    ...each(inState('failed'), 'failed', 'failed', ({ why }) => `failed: ${why || 'no reason was given'}`),
    ...each(
      cards.filter(({ hasLapsed }) => hasLapsed),
      'unverified',
      'had a claim lapse',
      ({ worker }) => `has stalled: the claim of ${worker} has lapsed`,
    ),
    cycle && notice('blocked', `These need each other in a cycle: ${truncate(cycle.join(' → '), 200)}`),
    together(
      inState('blocked').filter(({ needsAccept }) => !needsAccept),
      'blocked',
      'cannot run until someone steps in',
    ),
    ...each(
      cards.filter(hasCaveats),
      'unverified',
      'landed with something to know',
      ({ why }) => `landed: ${truncate(why, 300)}`,
    ),
    together(
      inState('unverified').filter((card) => !hasCaveats(card)),
      'unverified',
      'landed unverified, with no check run',
    ),
    hasUndeliveredWork &&
      isAtRest &&
      notice('completed', 'Landed work waits to be delivered', `pathways queue finish --queue ${shellWord(id)}`),
  ];
}

const each = (cards: Card[], tone: CardState, ofTheRest: string, describe: (card: Card) => string): Content[] => [
  ...cards
    .slice(0, MOST_NAMED)
    .map((card) => notice(tone, html`${itemLink(card)} ${describe(card)}`, nextCommand(card))),
  together(cards.slice(MOST_NAMED), tone, `also ${ofTheRest}`),
];

function together(cards: Card[], tone: CardState, predicate: string): Content {
  const named = cards.slice(0, MOST_NAMED).map((card, index) => [index > 0 && ', ', itemLink(card)]);
  const rest = cards.length - named.length;
  return cards.length > 0 && notice(tone, [named, rest > 0 && ` and ${rest} more`, ` ${predicate}`]);
}
