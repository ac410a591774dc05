export const toLf = (text: string): string => text.replace(/\r\n?/g, '\n');

/** Text as every parser here expects it: no byte-order mark, LF line ends. Line numbers stay the same. */
export const normalise = (text: string): string => toLf(text.replace(/^\uFEFF/, ''));

/** Gives `changed`, which has LF line ends, the line ends of `original`. */
export const withLineEndsOf = (original: string, changed: string): string =>
  original.includes('\r\n') ? changed.replace(/\r?\n/g, '\r\n') : changed;

/** Pasted text has no-break spaces where syntax needs plain ones. Offsets stay the same. */
export const withPlainSpaces = (text: string): string => text.replace(/[\u00a0\u2007\u202f]/g, ' ');

export const oneLine = (text: string): string => text.replace(/\s{2,}|[^\S ]/g, ' ').trim();

export const firstLine = (text: string): string => text.split('\n')[0] ?? '';

/** Joins the parts that have text, with a blank line between them. */
export const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n\n');

export const sameButForCase = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** The id of a commit or a tree, cut to the length that git shows. */
export const shortHash = (id: string): string => id.slice(0, 7);

export const count = (n: number, noun: string, plural = `${noun}s`): string => `${n} ${n === 1 ? noun : plural}`;

export function listWords(words: readonly string[], conjunction: 'and' | 'or' = 'and'): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

export function truncate(text: string, length: number): string {
  if (text.length <= length) return text;
  const cut = text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, '');
  return `${cut.trimEnd()}…`;
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** Quotes a word for a command that we print for someone to copy. */
export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** Replaces each `{{key}}` in one pass, so a value is never searched for placeholders. */
export function fillTemplate(template: string, values: Record<string, string>): string {
  return template.replace(/\{\{(\w+)\}\}/g, (placeholder, key: string) => values[key] ?? placeholder);
}

export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Applies replacements that do not overlap, leaving every other character as it is. */
export function splice(text: string, splices: readonly Splice[]): string {
  let result = '';
  let done = 0;
  for (const { start, end, text: replacement } of splices.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(done, start) + replacement;
    done = end;
  }
  return result + text.slice(done);
}

interface Position {
  line: number;
  column: number;
}

/** Returns a function from an offset in `text` to its line and column, both counted from 1. */
export function positionsIn(text: string): (offset: number) => Position {
  const starts = [0];
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  };
}

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' }[character]};`);

/** Applies a change to the normalised text, then gives back the byte-order mark and the line ends that it had. */
export const keepingForm = (original: string, change: (text: string) => string): string =>
  (original.startsWith('\uFEFF') ? '\uFEFF' : '') + withLineEndsOf(original, change(normalise(original)));

/** FNV-1a. It only has to notice a change, and ignores those of white space. */
export function fingerprint(text: string): string {
  let hash = 0x811c9dc5;
  for (const character of oneLine(text)) hash = Math.imul(hash ^ (character.codePointAt(0) ?? 0), 0x01000193);
  return (hash >>> 0).toString(16);
}
