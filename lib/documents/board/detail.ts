import { getOrAdd } from '../../base/collections.ts';
import { shellWord, shortHash, truncate } from '../../base/text.ts';
import { describeSpend } from '../../planning/queue/spend.ts';
import { describeAcceptance, gradeSentence } from '../../proof/wording.ts';
import type { Card, ShownReceipt } from './board.ts';
import { type Content, html, type Markup } from './markup.ts';
import { duration, fileList, itemLink, moment, shortList, stateBadge } from './parts.ts';

const LONGEST_REASON = 600;
const LONGEST_FAILURE = 4000;

/** A panel for each item, of which the page shows the selected one. */
export function detailsOf(cards: readonly Card[]): Markup {
  const followers = new Map<string, Card['after']>();
  for (const card of cards)
    for (const { id, kind } of card.after) getOrAdd(followers, id, () => []).push({ id: card.id, kind });
  return html`<aside class="details card" aria-label="The selected item">
    <p class="soft" data-detail="">Select an item to see why it waits, its files and its receipt.</p>
    ${cards.map((card) => detailOf(card, followers.get(card.id) ?? []))}
  </aside>`;
}

const part = (title: string, content: Content): Content => content && html`<h5>${title}</h5>${content}`;

function detailOf(card: Card, followers: Card['after']): Markup {
  const { queueId, failure, files, spans, receipt } = card;
  const links = (others: Card['after']): Content =>
    others.length > 0 &&
    shortList(others.map(({ id, kind }) => html`${itemLink({ queueId, id })} <span class="soft">${kind}</span>`));
  const why = card.state === 'ready' ? 'Nothing holds it up: the next worker can take it.' : card.why;
  const attempts = spans.map(({ worker, outcome, start, end }) => `${worker}: ${outcome}, ${duration(end - start)}`);
  const command = nextCommand(card);
  return html`<article data-detail="${card.id}" hidden>
    <header><span class="id">${card.id} · ${card.issueId}</span>${stateBadge(card.state)}</header>
    <h4>${card.title}</h4>
    ${!failure && !receipt && why && html`<p class="why" data-tone="${card.state}">${truncate(why, LONGEST_REASON)}${card.hasLapsed && ', but the claim has lapsed'}</p>`}
    ${part('Failure', failure && html`<pre data-tone="failed">${truncate(failure, LONGEST_FAILURE)}</pre>`)}
    ${part('Doing now', card.activity.length > 0 && html`<pre>${card.activity.join('\n')}</pre>`)}
    ${part('Next step', command && html`<code class="command">${command}</code>`)}
    ${part('Comes after', links(card.after))}
    ${part('Goes before', links(followers))}
    ${part('Files', files.length > 0 && fileList(files))}
    ${part('Attempts', attempts.length > 0 && shortList(attempts.reverse()))}
    ${part('Cost', describeSpend(card.spend) && html`<p>${describeSpend(card.spend)}</p>`)}
    ${part('Not allowed to run', card.spend.denied && fileList(card.spend.denied))}
    ${part('Receipt', receipt && receiptOf(receipt))}
  </article>`;
}

export function nextCommand({ queueId, id, state, hasLapsed, needsAccept }: Card): string | undefined {
  if (needsAccept) return `pathways accept ${shellWord(`${queueId}:${id}`)} --why "…"`;
  const verb = state === 'failed' ? 'retry' : hasLapsed && 'release';
  return verb ? `pathways queue ${verb} ${shellWord(`${queueId}:${id}`)}` : undefined;
}

export const checksOf = ({ commands }: ShownReceipt): Markup =>
  commands.length === 0
    ? html`<p class="soft">No command was run.</p>`
    : shortList(
        commands.map(
          ({ command, exit_code, duration_ms }) =>
            html`<code>${command}</code> <small>exit ${exit_code}, ${duration(duration_ms)}</small>`,
        ),
      );

export const undeclaredOf = ({ undeclared_files }: ShownReceipt): Content =>
  undeclared_files.length > 0 && html`<p class="note">Touched, but not declared:</p>${fileList(undeclared_files)}`;

export const proofOf = (receipt: ShownReceipt): Markup =>
  html`${receipt.grade !== 'unverified' && html`<p>${gradeSentence(receipt)}</p>`}${receipt.concerns.map(
    ({ message, output = [] }) =>
      html`<p class="note">${message}</p>${output.length > 0 && html`<pre>${output.join('\n')}</pre>`}`,
  )}${receipt.accepted && html`<p class="note">${describeAcceptance(receipt.accepted)}</p>`}`;

const receiptOf = (receipt: ShownReceipt): Markup =>
  html`<p>Landed as <code>${shortHash(receipt.commit)}</code> by ${receipt.worker}, ${moment(receipt.finished_at)}</p>
    ${proofOf(receipt)}${checksOf(receipt)}${undeclaredOf(receipt)}`;
