import { unique } from '../../base/collections.ts';
import { count, oneLine, paragraphs, shortHash, truncate } from '../../base/text.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Acceptance } from '../../proof/proof.ts';
import { assuranceIn, caveatsOf, describeAcceptance, gradeLabel, meaningOf } from '../../proof/wording.ts';
import { escapeMarkdown } from '../markdown.ts';
import { parsePlainReference } from '../names/reference.ts';
import { defused } from './keywords.ts';

export interface DeliveredItem {
  item_id: string;
  issue_id: string;
  pid?: string;
  /** Its issue on GitHub. */
  url?: string;
  title: string;
  receipt: Receipt;
}

/** More rows than this would take the body past GitHub's size limit. */
const MAX_ROWS = 100;
const MAX_CAVEATS = 40;

export const deliveryTitle = (queueId: string, items: readonly DeliveredItem[]): string =>
  defused(
    items.length === 1
      ? truncate(oneLine(items[0]?.title ?? '') || queueId, 200)
      : `Land ${items.length} items of ${queueId}`,
  );

/** The body of a queue's pull request. Only one that goes to the default branch closes issues. */
export function deliveryText(items: readonly DeliveredItem[], isFinal: boolean, accepted?: Acceptance): string {
  const cell = (text: string): string => escapeMarkdown(truncate(text, 120));
  const rows = items.slice(0, MAX_ROWS).map(({ item_id, issue_id, pid, title, receipt }) => {
    const assurance = assuranceIn(receipt);
    const passed = receipt.commands.map(({ command }) => command).join(', ');
    const proof = assurance.verified ? meaningOf(assurance.grade) : `**${gradeLabel(assurance)}**`;
    return `| ${cell(item_id)} | ${cell(`${pid ?? issue_id} ${title}`)} | ${shortHash(receipt.commit)} | ${proof} | ${cell(passed)} | ${cell(receipt.undeclared_files.join(', '))} |`;
  });
  const table = [
    '| Item | Issue | Commit | Proof | Passed on the merged tree | Touched, but not planned |',
    '|---|---|---|---|---|---|',
    ...rows,
  ].join('\n');
  const more =
    items.length > MAX_ROWS &&
    `… and ${count(items.length - MAX_ROWS, 'more item')}, of which ${items.slice(MAX_ROWS).filter(({ receipt }) => !receipt.verified).length} are unverified.`;
  const links = items
    .flatMap(({ url }) => parsePlainReference(url ?? '') ?? [])
    .map(({ repo, number }) => `${isFinal ? 'Closes' : 'Refs'} ${repo}#${number}`);
  const caveats = [
    ...(accepted ? [`The items' own commands were not run on the whole. ${describeAcceptance(accepted)}`] : []),
    ...items.flatMap(({ item_id, receipt }) =>
      caveatsOf(assuranceIn(receipt)).map((caveat) => `${item_id}: ${caveat}`),
    ),
  ];
  const shown = caveats.slice(0, MAX_CAVEATS).map((caveat) => `- ${escapeMarkdown(truncate(caveat, 300))}`);
  const rest = caveats.length > MAX_CAVEATS ? [`- … and ${caveats.length - MAX_CAVEATS} more`] : [];
  const toKnow = caveats.length > 0 && defused(`### Before you merge\n\n${[...shown, ...rest].join('\n')}`);
  return paragraphs(defused(table), more, toKnow, unique(links).join('\n'));
}
