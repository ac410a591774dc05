// Tests that are rows of a table have no name to miss. They are found by what was cut out with nothing in its place.
import { diffArrays } from 'diff';
import { literalsOf } from './cases.ts';

const IMPORT = /^(?:import|from|use) |require\(|^\} from /;
const TABLE = /parametrize|\.each\b|\bfor\b|forEach|ValueSource/;

/** Cutting the last row takes the comma from the one before. */
const bare = (line: string): string => line.replace(/,$/, '');

export interface Edits {
  /** Lines with a string or a number in them, which went without a successor. */
  cut: string[];
  /** Whether any line has another in its place. */
  isRewritten: boolean;
}

/** A table on one line, with some of its values taken out and none put in. */
function isThinned(old: string, current: string): boolean {
  const [had, has] = [literalsOf(old), literalsOf(current)];
  return TABLE.test(old) && TABLE.test(current) && has.length < had.length && has.every((kept) => had.includes(kept));
}

export function editsOf(before: readonly string[], after: readonly string[], elsewhere: ReadonlySet<string>): Edits {
  const [old, current] = [before, after].map((lines) => lines.filter((line) => !IMPORT.test(line)).map(bare));
  const parts = diffArrays(old ?? [], current ?? []);
  const arrived = new Set([...parts.flatMap(({ added, value }) => (added ? value : [])), ...[...elsewhere].map(bare)]);
  const edits: Edits = { cut: [], isRewritten: false };
  for (const [index, { removed, value }] of parts.entries()) {
    if (!removed) continue;
    const instead = [parts[index - 1], parts[index + 1]].flatMap((part) => (part?.added ? part.value : []));
    const gone = value.filter((line) => literalsOf(line).length > 0 && !arrived.has(line));
    const cut = gone.filter((line) => instead.length === 0 || instead.some((other) => isThinned(line, other)));
    edits.cut.push(...cut);
    if (instead.length > 0 && cut.length === 0) edits.isRewritten = true;
  }
  return edits;
}
