import { count } from '../../base/text.ts';
import { type Board, type BoardQueue, hasLanded } from './board.ts';
import { decisionsPage, issuesPage, receiptsPage } from './list-pages.ts';
import { type Content, html, type Markup, trusted } from './markup.ts';
import { moment } from './parts.ts';
import { noQueuePage, queuePage } from './queue-page.ts';

/** A script or a style sheet of ours, with its SHA-256 in base64. */
export interface Asset {
  source: string;
  hash: string;
}

export interface Shell {
  script: Asset;
  style: Asset;
  /** Served, so it listens for changes. */
  isLive: boolean;
}

const policyOf = ({ script, style, isLive }: Shell): string =>
  [
    "default-src 'none'",
    `script-src 'sha256-${script.hash}'`,
    `style-src 'sha256-${style.hash}'`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    ...(isLive ? ["connect-src 'self'"] : []),
  ].join('; ');

/** The whole board as one document that loads nothing else. */
export function renderBoard(board: Board, shell: Shell): string {
  const perQueue = (page: string, draw: (queue: BoardQueue) => Markup, without: Markup): Content =>
    board.queues.length === 0
      ? without
      : board.queues.map(
          (queue, index) =>
            html`<div data-key="${page}:${queue.id}" data-queue="${queue.id}"${index > 0 && html` hidden`}>${draw(queue)}</div>`,
        );
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policyOf(shell)}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${board.project}: board</title>
      <link rel="icon" href="data:,">
      <style>${trusted(shell.style.source)}</style>
    </head>
    <body${shell.isLive && html` data-live`}>
      ${sidebar(board, shell)}
      <main>
        <p class="trouble" role="alert" data-tone="failed" hidden></p>
        <div data-page="queue">${perQueue('queue', (queue) => queuePage(board, queue), noQueuePage(board))}</div>
        <div data-page="receipts" hidden>${perQueue('receipts', ({ cards }) => receiptsPage(cards), receiptsPage([]))}</div>
        <div data-page="issues" hidden>${issuesPage(board)}</div>
        <div data-page="decisions" hidden>${decisionsPage(board.adrs)}</div>
      </main>
      <svg class="defs" aria-hidden="true">
        <marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
      </svg>
      <script type="module">${trusted(shell.script.source)}</script>
    </body>
    </html>
  `.toString();
}

function sidebar({ project, now, queues, olderQueues, issues, adrs }: Board, { isLive }: Shell): Markup {
  const link = (page: string, label: string, totals: Content): Markup =>
    html`<a href="#page=${page}" data-nav="${page}">${label}${totals}</a>`;
  const perQueue = (total: (queue: BoardQueue) => number): Content =>
    queues.map((queue) => html`<small data-queue="${queue.id}">${total(queue)}</small>`);
  const options = queues.map(({ id, status }) => html`<option value="${id}">${id} (${status})</option>`);
  return html`<div class="sidebar">
    <h1>${project}<small>Pathways board</small></h1>
    <nav>
      ${link(
        'queue',
        'Queue',
        perQueue(({ cards }) => cards.length),
      )}
      ${link(
        'receipts',
        'Receipts',
        perQueue(({ cards }) => cards.filter(hasLanded).length),
      )}
      ${link('issues', 'Issues', html`<small>${issues.length}</small>`)}
      ${link('decisions', 'Decisions', html`<small>${adrs.length}</small>`)}
    </nav>
    <div class="choice">
      ${queues.length > 1 && html`<select aria-label="Queue">${options}</select>`}
      ${olderQueues > 0 && html`<small>Not shown: ${count(olderQueues, 'older queue')}. Name one with <code>--queue</code>.</small>`}
    </div>
    <footer><b>${isLive ? 'Live' : 'Snapshot'}</b> ${moment(now)}</footer>
  </div>`;
}
