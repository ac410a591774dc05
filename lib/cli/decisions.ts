import type { AdrSummary } from '../documents/adr/summary.ts';
import { lines } from './table.ts';

export const describeDecisions = (adrs: readonly AdrSummary[]): string =>
  lines(
    ...adrs.flatMap(({ pid, title, status, decision, path }) => [
      `${pid} ${title} (${status})`,
      decision && `  ${decision}`,
      `  ${path}`,
    ]),
  );
