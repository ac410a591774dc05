import { closest, distance } from 'fastest-levenshtein';
import { sameButForCase } from './text.ts';

export const nearest = (word: string, known: readonly string[]): string | undefined =>
  known.length > 0 ? closest(word, known) : undefined;

/** The known word that `word` is a likely slip for, if there is one. */
export function likelyMeant(word: string, known: readonly string[]): string | undefined {
  const recased = known.find((candidate) => sameButForCase(candidate, word));
  const candidate = recased ?? nearest(word, known);
  const isClose = recased || (candidate && distance(word, candidate) <= Math.max(2, word.length / 4));
  return isClose ? candidate : undefined;
}

export function didYouMean(word: string, known: readonly string[], prefix = ''): string {
  const meant = likelyMeant(word, known);
  return meant ? ` Did you mean ${prefix}${meant}?` : '';
}
