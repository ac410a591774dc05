// Small pieces that several pages of the board share.
import type { Card, CardState } from './board.ts';
import { type Content, html, type Markup } from './markup.ts';

/** Each state has a sign and a word as well as a colour. They are listed in this order. */
export const SIGNS: Record<CardState, string> = {
  completed: '✓',
  unverified: '!',
  executing: '▸',
  ready: '○',
  waiting: '…',
  blocked: '⊘',
  failed: '✕',
};

export const stateLabel = (state: CardState): string => `${SIGNS[state]} ${state}`;

export const stateBadge = (state: CardState): Markup =>
  html`<span class="badge" data-tone="${state}">${stateLabel(state)}</span>`;

export const addressOf = ({ queueId, id }: Pick<Card, 'queueId' | 'id'>): string =>
  `#${new URLSearchParams({ page: 'queue', queue: queueId, item: id })}`;

export const itemLink = (card: Pick<Card, 'queueId' | 'id'>): Markup =>
  html`<a class="id" href="${addressOf(card)}">${card.id}</a>`;

/** Anything but a web address stays text, so that a record cannot plant a `javascript:` link. */
export const webLink = (url: string): Markup =>
  /^https?:\/\//i.test(url)
    ? html`<a href="${url}" target="_blank" rel="noreferrer">${url.replace(/^https?:\/\//i, '')}</a>`
    : html`${url}`;

/** The page's script puts it into the reader's time zone. */
export const moment = (iso: string): Markup => html`<time datetime="${iso}">${iso}</time>`;

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  const minutes = Math.round(seconds / 60);
  if (milliseconds < 9950) return `${Math.round(milliseconds / 100) / 10} s`;
  if (seconds < 120) return `${seconds} s`;
  if (minutes < 120) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.round(minutes / 6) / 10} h` : `${Math.round(minutes / 60 / 24)} days`;
}

/** Shows `code` as code, and every other mark as it was typed. */
export const withCode = (text: string): Content =>
  text.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? html`<code>${piece}</code>` : piece));

export function shortList(entries: readonly Content[], most = 20): Markup {
  const rest = entries.length - most;
  return html`<ul class="plain">${entries.slice(0, most).map((entry) => html`<li>${entry}</li>`)}${
    rest > 0 && html`<li class="soft">and ${rest} more</li>`
  }</ul>`;
}

export const fileList = (files: readonly string[]): Markup =>
  shortList(files.map((file) => html`<code>${file}</code>`));

export const emptyState = (title: string, advice: string): Markup =>
  html`<div class="empty"><strong>${title}</strong><p>${withCode(advice)}</p></div>`;

/** Narrows the `data-match` elements of its `data-filter` section, by their words and by their `data-tags`. */
export function filterBar(noun: string, tags: readonly { tag: string; label: string; total: number }[]): Markup {
  const chips = tags
    .filter(({ total }) => total > 0)
    .map(
      ({ tag, label, total }) =>
        html`<button type="button" data-tone="${tag}" value="${tag}">${label} <b>${total}</b></button>`,
    );
  return html`<div class="filter">
    <input type="search" placeholder="Filter ${noun}" aria-label="Filter ${noun}">
    <span class="chips">${chips}</span><output></output>
  </div>`;
}

export const table = (headings: readonly string[], rows: readonly Markup[]): Markup =>
  html`<table><thead><tr>${headings.map((heading) => html`<th>${heading}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
