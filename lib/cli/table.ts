import { highest } from '../base/collections.ts';
import { oneLine } from '../base/text.ts';

type Cell = string | number | null | undefined;

/** Lines up rows in columns. The last column is not padded, so put free text there. */
export function table(rows: readonly (readonly Cell[])[], indent = ''): string {
  const cells = rows.map((row) => row.map((cell) => oneLine(String(cell ?? ''))));
  const widths = (cells[0] ?? []).map((_, column) => highest(cells.map((row) => row[column]?.length ?? 0)));
  return cells
    .map((row) => indent + row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '))
    .map((line) => line.trimEnd())
    .join('\n');
}

/** Labelled values, leaving out those that are empty. */
export const fields = (values: Record<string, Cell>, indent = '  '): string =>
  table(
    Object.entries(values).filter(([, value]) => value != null && value !== ''),
    indent,
  );

/** The line under a list that `--limit` cut short. */
export const andMore = (shown: readonly unknown[], all: readonly unknown[]): string | false =>
  shown.length < all.length && `… and ${all.length - shown.length} more.`;

export const lines = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join('\n');
