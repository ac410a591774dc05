// Whether two footprint entries could name the same file. In doubt they do: a needless turn costs less than a clash.
import { expand } from 'brace-expansion';
import { hasExtension, keyOf } from './paths.ts';

/** Says what is at a path in the repository now. */
export type KindOf = (path: string) => 'file' | 'folder' | undefined;

export const NOTHING_KNOWN: KindOf = () => undefined;

const MAX_ALTERNATIVES = 64;

/** Brackets alone do not make a glob, since web frameworks put them in file names. */
export const isGlob = (path: string): boolean => /[*?]|\{[^{}]*,/.test(path);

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
  if (alternatives.length >= MAX_ALTERNATIVES) return [[...baseOf(key).split('/').filter(Boolean), '**']];
  const kind = path.endsWith('/') ? 'folder' : isGlob(key) ? undefined : kindOf(path);
  return alternatives.map((alternative) => {
    const mayBeFolder = kind ? kind === 'folder' : !hasExtension(alternative);
    return [...alternative.split('/'), ...(mayBeFolder ? ['**'] : [])];
  });
}

export const patternsMeet = (some: readonly Pattern[], others: readonly Pattern[]): boolean =>
  some.some((a) => others.some((b) => sequencesMeet(a, b, '**', segmentsMeet)));

export function overlap(a: string, b: string, kindOf: KindOf = NOTHING_KNOWN): boolean {
  const [keyA, keyB] = [keyOf(a), keyOf(b)];
  if (keyA === keyB || keyA.startsWith(`${keyB}/`) || keyB.startsWith(`${keyA}/`)) return true;
  return (isGlob(keyA) || isGlob(keyB)) && patternsMeet(patternsOf(a, kindOf), patternsOf(b, kindOf));
}

/** The first entry of `some` that overlaps one of `others`. */
export const sharedFile = (some: readonly string[], others: readonly string[], kindOf?: KindOf): string | undefined =>
  some.find((a) => others.some((b) => overlap(a, b, kindOf)));

function segmentsMeet(a: string, b: string): boolean {
  if (a === b) return true;
  if (!/[*?]/.test(a + b)) return false;
  // Next to a wildcard, brackets may be a character class or part of the name; `*` covers both.
  const characters = (segment: string): string[] => [
    ...(isGlob(segment) ? segment.replace(/\[[^[\]]*\]/g, '*') : segment),
  ];
  return sequencesMeet(characters(a), characters(b), '*', (x, y) => x === y || x === '?' || y === '?');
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
