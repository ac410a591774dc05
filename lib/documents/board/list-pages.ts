import { groupBy } from '../../base/collections.ts';
import { count, shortHash } from '../../base/text.ts';
import { priorityWord } from '../../planning/priority.ts';
import { type AdrSummary, statusInWords } from '../adr/summary.ts';
import { type Board, type Card, hasLanded } from './board.ts';
import { checksOf, proofOf, undeclaredOf } from './detail.ts';
import { type Content, html, type Markup } from './markup.ts';
import { emptyState, fileList, filterBar, itemLink, moment, stateBadge, table, webLink, withCode } from './parts.ts';

interface Row {
  tags: string[];
  cells: Content[];
}

/** A table with a filter, which has a chip for each tag that its rows use. */
function listPage(noun: string, headings: string[], rows: Row[], empty: Markup): Markup {
  if (rows.length === 0) return empty;
  const tagged = groupBy(
    rows.flatMap(({ tags }) => tags),
    (tag) => tag,
  );
  const chips = [...tagged].map(([tag, uses]) => ({ tag, label: tag, total: uses.length }));
  const body = rows.map(
    ({ tags, cells }) =>
      html`<tr data-match="" data-tags="${tags.join(' ')}">${cells.map((cell) => html`<td>${cell} </td>`)}</tr>`,
  );
  return html`<section data-filter="${noun}">${filterBar(noun, chips)}${table(headings, body)}</section>`;
}

export function receiptsPage(cards: readonly Card[]): Markup {
  const landedAt = ({ receipt }: Card): string => receipt?.finished_at ?? '';
  const rows = cards
    .filter(hasLanded)
    .sort((a, b) => landedAt(b).localeCompare(landedAt(a)))
    .map(({ receipt, ...card }) => ({
      tags: [card.state],
      cells: [
        itemLink(card),
        html`<b>${card.title}</b>${receipt && [html` <small>${count(receipt.files.length, 'file')}</small>`, undeclaredOf(receipt)]}`,
        stateBadge(card.state),
        receipt ? [proofOf(receipt), checksOf(receipt)] : html`<p class="soft">There is no receipt.</p>`,
        receipt &&
          html`<code>${shortHash(receipt.commit)}</code> <p><small>${receipt.worker}, ${moment(receipt.finished_at)}</small></p>`,
      ],
    }));
  const empty = emptyState(
    'Nothing has landed yet',
    'A receipt lists the checks that Pathways ran on the merged tree.',
  );
  return html`<h2>Receipts</h2>${listPage('receipts', ['Item', 'Work', 'State', 'Checks', 'Landed'], rows, empty)}`;
}

/** Those with open questions come first, and completed ones last. */
export function issuesPage({ issues, queues }: Board): Markup {
  const cards = groupBy(
    queues.flatMap((queue) => queue.cards),
    ({ issueId }) => issueId,
  );
  const rankOf = ({ issue, questions }: Board['issues'][number]): number =>
    questions.length > 0 ? 0 : issue.stage === 'completed' ? 2 : 1;
  const rows = issues
    .toSorted((a, b) => rankOf(a) - rankOf(b) || a.issue.priority - b.issue.priority)
    .map(({ issue, questions }) => {
      const [card] = cards.get(issue.id) ?? [];
      const stage = issue.stage ?? 'other';
      const isUnverified = stage === 'completed' && (issue.record.verified === false || card?.state === 'unverified');
      return {
        tags: [...(questions.length > 0 ? ['questions'] : []), stage],
        cells: [
          html`<span class="id">${issue.pid ?? issue.id}</span>`,
          html`<b>${issue.title}</b>
            ${issue.url && html`<p><small>${webLink(issue.url)}</small></p>`}
            ${questions.length > 0 && html`<ul class="questions" aria-label="Open questions">${questions.map((question) => html`<li>${withCode(question)}</li>`)}</ul>`}`,
          html`<span class="badge" data-tone="${isUnverified ? 'unverified' : stage}">${issue.status}${isUnverified && ', unverified'}</span>`,
          priorityWord(issue.priority),
          card && itemLink(card),
        ],
      };
    });
  const empty = emptyState('There are no issues yet', 'Open one with `pathways mint "A title"`.');
  return html`<h2>Issues</h2>${listPage('issues', ['Issue', 'Title and open questions', 'Status', 'Priority', 'Item'], rows, empty)}`;
}

export function decisionsPage(adrs: readonly AdrSummary[]): Markup {
  const rows = adrs.toReversed().map((adr) => ({
    tags: [adr.status.toLowerCase()],
    cells: [
      html`<span class="id">${adr.pid}</span>`,
      html`<b>${adr.title}</b> <p>${adr.decision}</p> <p><small>${adr.path}</small></p>`,
      html`<span class="badge" data-tone="${adr.status.toLowerCase()}">${statusInWords(adr)}</span>
        <p><small>${adr.date}</small></p>${adr.unmerged_in && html`<p class="note">not merged yet</p>`}`,
      fileList(adr.governs),
    ],
  }));
  const empty = emptyState('There are no ADRs yet', '`pathways kickoff` gives an issue its branch and its first ADR.');
  return html`<h2>Decisions</h2>${listPage('decisions', ['ADR', 'Decision', 'Status', 'Governs'], rows, empty)}`;
}
