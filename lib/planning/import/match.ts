import { getOrAdd } from '../../base/collections.ts';
import { sameButForCase } from '../../base/text.ts';
import { wordsOf } from '../words.ts';

/** A part of a plan, or the issue that an earlier import made of one. */
interface Likeness {
  title: string;
  text: string;
}

/** The share of words in common from which a part with a new title is taken for an edit. */
const EDIT_THRESHOLD = 0.5;

/**
 * Finds what each part of a plan was imported as before: by title and text, then by title, then by likeness.
 * Its number says nothing, since phases get renumbered and a file gets reused for another plan.
 */
export function matchParts<Earlier extends Likeness>(
  parts: readonly Likeness[],
  earlier: readonly Earlier[],
): (Earlier | undefined)[] {
  // Each part meets each earlier one, so words are numbered once, and a comparison only looks numbers up.
  const numbers = new Map<string, number>();
  const numbered = ({ title, text }: Likeness): number[] =>
    [...wordsOf(`${title}\n${text}`)].map((word) => getOrAdd(numbers, word, () => numbers.size));
  const words = new Map([...parts, ...earlier].map((one) => [one, numbered(one)]));
  const isInPart = new Uint8Array(numbers.size);
  let marked: number[] = [];
  const likeness = (part: Likeness, other: Likeness): number => {
    const [some = [], others = []] = [words.get(part), words.get(other)];
    if (some !== marked) {
      for (const word of marked) isInPart[word] = 0;
      for (const word of some) isInPart[word] = 1;
      marked = some;
    }
    let common = 0;
    for (const word of others) common += isInPart[word] ?? 0;
    return common / (some.length + others.length - common || 1);
  };
  const sameTitle = (a: Likeness, b: Likeness): boolean => sameButForCase(a.title, b.title);
  const rules = [
    (a: Likeness, b: Likeness) => sameTitle(a, b) && a.text === b.text,
    sameTitle,
    (a: Likeness, b: Likeness) => a.text !== '' && (a.text === b.text || likeness(a, b) >= EDIT_THRESHOLD),
  ];
  const free = new Set(earlier);
  const matches: (Earlier | undefined)[] = parts.map(() => undefined);
  for (const fits of rules) {
    for (const [index, part] of parts.entries()) {
      if (matches[index]) continue;
      const scored = [...free].filter((one) => fits(part, one)).map((one) => ({ one, score: likeness(part, one) }));
      const best = scored.sort((a, b) => b.score - a.score)[0]?.one;
      if (best) free.delete(best);
      matches[index] = best;
    }
  }
  return matches;
}
