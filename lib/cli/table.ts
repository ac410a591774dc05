import { oneLine } from '../base/text.ts';

type Cell = string | number | null | undefined;

/** Lines up rows in columns. The last column is not padded, so put free text there. */
export function table(rows: readonly (readonly Cell[])[], indent = ''): string {
  const widths: number[] = [];
  const cells = rows.map((row) =>
    row.map((cell, column) => {
      const text = oneLine(String(cell ?? ''));
      widths[column] = column === row.length - 1 ? (widths[column] ?? 0) : Math.max(widths[column] ?? 0, text.length);
      return text;
    }),
  );
  const pad = (text: string, column: number): string => text.padEnd(widths[column] ?? 0);
  return cells.map((row) => (indent + row.map(pad).join('  ')).trimEnd()).join('\n');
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
