import path from 'node:path';
import type { AdrSummary } from '../documents/adr/summary.ts';
import { lines } from './table.ts';

export const describeStatus = ({ status, superseded_by, unmerged_in }: AdrSummary): string =>
  `${status}${superseded_by ? ` by ${superseded_by}` : ''}${unmerged_in ? ', not merged yet' : ''}`;

export const describeDecisions = (adrs: readonly AdrSummary[]): string =>
  lines(
    ...adrs.flatMap((adr) => [
      `${adr.pid} ${adr.title} (${describeStatus(adr)})`,
      adr.decision && `  ${adr.decision}`,
      `  ${path.join(adr.unmerged_in ?? '', adr.path)}`,
    ]),
  );
