import path from 'node:path';
import { type AdrSummary, statusInWords } from '../documents/adr/summary.ts';
import { lines } from './table.ts';

/** At most about 9,000 characters. */
const MOST_SHOWN = 15;

export const describeStatus = (adr: AdrSummary): string =>
  `${statusInWords(adr)}${adr.unmerged_in ? ', not merged yet' : ''}`;

/** `adrs` are in order of relevance. `omitted` counts those that were cut before. */
export function describeDecisions(adrs: readonly AdrSummary[], { limit = MOST_SHOWN, omitted = 0 } = {}): string {
  const rest = Math.max(0, adrs.length - limit) + omitted;
  return lines(
    ...adrs
      .slice(0, limit)
      .flatMap((adr) => [
        `${adr.pid} ${adr.title} (${describeStatus(adr)})`,
        adr.decision && `  ${adr.decision}`,
        `  ${path.join(adr.unmerged_in ?? '', adr.path)}`,
      ]),
    rest > 0 &&
      `${rest} more, ranked lower. To see all: pathways adr for <path> --limit ${adrs.length + omitted}. To rank by a topic, add --about <words>`,
  );
}
