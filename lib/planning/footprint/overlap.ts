// Whether two footprint entries could name the same file. In doubt they do: a needless turn costs less than a clash.
import { expand } from 'brace-expansion';
import { hasExtension, keyOf } from './paths.ts';

/** Says what is at a path in the repository now. */
export type KindOf = (path: string) => 'file' | 'folder' | undefined;

export const NOTHING_KNOWN: KindOf = () => undefined;

// Past either of these, a glob counts as its whole base folder.
const MAX_ALTERNATIVES = 64;
const MAX_EXPANDED_LENGTH = 1000;

export const isGlob = (path: string): boolean => /[*?]|\{[^{}]*,|\[[^[\]/]+\]/.test(path);

/** The folders above a key, nearest first, ending with the root as the empty string. */
export function foldersAbove(key: string): string[] {
  const folders: string[] = [];
  for (let end = key.lastIndexOf('/'); end > 0; end = key.lastIndexOf('/', end - 1)) folders.push(key.slice(0, end));
  return [...folders, ''];
}

/** The deepest folder that holds all that a glob matches. */
export const baseOf = (glob: string): string =>
  glob.slice(0, Math.max(0, glob.lastIndexOf('/', glob.search(/[*?{[]/))));

type Pattern = readonly string[];

/** The entry as lists of path segments, in which `**` stands for any number of them. */
export function patternsOf(path: string, kindOf: KindOf): Pattern[] {
  const key = keyOf(path);
  const alternatives = key.includes('{') ? expand(key, { max: MAX_ALTERNATIVES }) : [key];
  if (alternatives.length >= MAX_ALTERNATIVES || alternatives.join('').length > MAX_EXPANDED_LENGTH)
    return [[...baseOf(key).split('/').filter(Boolean), '**']];
  const kind = path.endsWith('/') ? 'folder' : /[*?]/.test(key) ? undefined : kindOf(path);
  return alternatives.map((alternative) => {
    const mayBeFolder = kind ? kind === 'folder' : !hasExtension(alternative);
    // Some tools read `**.js` as `**/*.js`.
    const segments = alternative.replace(/(?<=^|\/)\*\*(?=[^/])/g, '**/*').split('/');
    return [...segments, ...(mayBeFolder ? ['**'] : [])];
  });
}

export const patternsMeet = (some: readonly Pattern[], others: readonly Pattern[]): boolean =>
  some.some((a) => others.some((b) => sequencesMeet(a, b, '**', segmentsMeet)));

export function overlap(a: string, b: string, kindOf: KindOf = NOTHING_KNOWN): boolean {
  const [keyA, keyB] = [keyOf(a), keyOf(b)];
  if (keyA === keyB || keyA.startsWith(`${keyB}/`) || keyB.startsWith(`${keyA}/`)) return true;
  return (isGlob(keyA) || isGlob(keyB)) && patternsMeet(patternsOf(a, kindOf), patternsOf(b, kindOf));
}

/** Tells whether a file is one of these files, lies in one of these folders or fits one of these globs. */
export function matcherFor(entries: readonly string[]): (file: string) => boolean {
  const keys = entries.map(keyOf);
  const patterns = entries.filter((entry) => isGlob(keyOf(entry))).flatMap((glob) => patternsOf(glob, NOTHING_KNOWN));
  return (file) => {
    const key = keyOf(file);
    return keys.some((own) => key === own || key.startsWith(`${own}/`)) || patternsMeet(patterns, [key.split('/')]);
  };
}

/** The same for a setting's patterns. As in .gitignore, one without a slash holds in every folder. */
export const anywhereMatcher = (entries: readonly string[]): ((file: string) => boolean) =>
  matcherFor(entries.map((entry) => (/\/./.test(entry) ? entry.replace(/^\.?\//, '') : `**/${entry}`)));

/** An entry of `some` that overlaps one of `others`. Most are spelt alike, which is much quicker to see. */
export const sharedFile = (some: readonly string[], others: readonly string[], kindOf?: KindOf): string | undefined =>
  some.find((a) => others.includes(a)) ?? some.find((a) => others.some((b) => overlap(a, b, kindOf)));

function segmentsMeet(a: string, b: string): boolean {
  if (a === b) return true;
  if (!/[*?[]/.test(a + b)) return false;
  return readingsOf(a).some((x) => readingsOf(b).some((y) => sequencesMeet(x, y, '*', charactersMeet)));
}

/** Brackets may be a character class, or part of the name as in web frameworks, so both are tried. */
const readingsOf = (segment: string): Pattern[] =>
  segment.includes('[') ? [[...segment], segment.match(/\[[^[\]]+\]|./gsu) ?? []] : [[...segment]];

const isClass = (token: string): boolean => token.length > 2;

const charactersMeet = (x: string, y: string): boolean => x === y || admits(x, y) || admits(y, x);

function admits(token: string, other: string): boolean {
  if (!isClass(token)) return token === '?';
  if (isClass(other) || /^\[[!^]/.test(token)) return true;
  const ranges = [...token.slice(1, -1).matchAll(/(.)(?:-(.))?/gsu)];
  return ranges.some(([, first = '', last = first]) => first <= other && other <= last);
}

/** Whether some sequence matches both patterns, in time proportional to the product of their lengths. */
function sequencesMeet(a: Pattern, b: Pattern, star: string, meet: (x: string, y: string) => boolean): boolean {
  let previous: boolean[] = [];
  for (let i = 0; i <= a.length; i++) {
    const row: boolean[] = [];
    for (let j = 0; j <= b.length; j++) {
      const [x, y] = [a[i - 1], b[j - 1]];
      // A star matches nothing, or swallows the other's element and stays.
      if (x === star || y === star) row[j] = Boolean(previous[j] || row[j - 1]);
      else row[j] = x === undefined || y === undefined ? x === y : Boolean(previous[j - 1]) && meet(x, y);
    }
    previous = row;
  }
  return previous[b.length] === true;
}
