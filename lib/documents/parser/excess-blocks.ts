// A deep tree overflows the stack, and millions of tiny blocks fill the memory. Markup past what anyone writes is
// therefore hidden from the block parser, and reads as plain text. One letter stands in for each character, so offsets hold.
import { type Splice, splice } from '../../base/text.ts';

const MAX_NESTING_COLUMNS = 120;
/** Lines, list markers, quote markers and table cells, together. */
const MAX_PIECES = 150_000;
const MAX_HEADINGS = 30_000;

const MAY_BE_DEEP = new RegExp(`^[-+*>\\d.) \\t]{${MAX_NESTING_COLUMNS + 1}}.{0,200}`, 'gm');
const CONTAINERS = /^(?:[ \t>]|[-*+](?=[ \t])|\d{1,9}[.)](?=[ \t]))*/;

export function hideExcessBlocks(text: string): string {
  const shallow = text.replace(MAY_BE_DEEP, (line) => {
    const nesting = CONTAINERS.exec(line)?.[0] ?? '';
    const excess = nesting.slice(MAX_NESTING_COLUMNS).replace(/[-*+>.)]/, 'x');
    return nesting.slice(0, MAX_NESTING_COLUMNS) + excess + line.slice(nesting.length);
  });
  return reachOf(shallow, MAX_PIECES) === shallow.length ? shallow : withShortSections(shallow);
}

/** Where the line starts that takes `text` past so many pieces. */
function reachOf(text: string, pieces: number): number {
  if (text.length <= pieces) return text.length;
  let left = pieces;
  for (const { 0: found, index } of text.matchAll(/\n\n?|\||^[-+*>\d.) \t]{1,130}/gm)) {
    left -= found[0] === '\n' || found === '|' ? 1 : found.replace(/[\d \t]/g, '').length;
    if (left < 0) return text.lastIndexOf('\n', index) + 1;
  }
  return text.length;
}

/** Every heading stays, and each section gets an equal share: a plan keeps its phases and what they say first. */
function withShortSections(text: string): string {
  const { headings } = outlineOf(text);
  const share = Math.floor(MAX_PIECES / (headings.length + 1));
  const splices = [{ end: 0 }, ...headings].flatMap(({ end: from }, index): Splice[] => {
    const section = text.slice(from, headings[index]?.start);
    const reach = reachOf(section, share);
    if (reach === section.length) return [];
    const start = from + (outlineOf(section.slice(0, reach)).leftOpenAt ?? reach);
    const end = from + section.trimEnd().length;
    const blanks = from + section.length - Math.max(start, end);
    return [{ start, end: from + section.length, text: 'x'.repeat(Math.max(0, end - start)) + lastLine(blanks) }];
  });
  return splice(text, splices);
}

const lastLine = (length: number): string => (length > 1 ? `\n${' '.repeat(length - 2)}\n` : '\n'.repeat(length));

/** The lines of `#` headings, and the start of a code fence or comment that the text does not close. */
function outlineOf(text: string): { headings: { start: number; end: number }[]; leftOpenAt?: number } {
  const headings = [];
  let open: { at: number; closer: string } | undefined;
  for (const { 1: mark = '-->', 2: rest = '', 0: found, index } of text.matchAll(
    /^ {0,3}(#{1,6} |`{3,}|~{3,}|<!--)(.*\n?)|-->/gm,
  )) {
    if (open) {
      if (open.closer === '-->' ? found.includes('-->') : mark.startsWith(open.closer) && !rest.trim())
        open = undefined;
    } else if (mark[0] === '#') {
      if (headings.push({ start: index, end: index + found.length }) === MAX_HEADINGS) break;
    } else if (mark === '<!--') open = rest.includes('-->') ? undefined : { at: index, closer: '-->' };
    else if (mark[0] === '~' || (mark[0] === '`' && !rest.includes('`'))) open = { at: index, closer: mark };
  }
  return { headings, leftOpenAt: open?.at };
}
