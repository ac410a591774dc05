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
  const words = new Map([...parts, ...earlier].map((one) => [one, wordsOf(`${one.title}\n${one.text}`)]));
  const likeness = (a: Likeness, b: Likeness): number => {
    const [some = new Set<string>(), others = new Set<string>()] = [words.get(a), words.get(b)];
    let common = 0;
    for (const word of some) if (others.has(word)) common++;
    return common / (some.size + others.size - common || 1);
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
      const [best] = [...free].filter((one) => fits(part, one)).sort((a, b) => likeness(part, b) - likeness(part, a));
      if (best) free.delete(best);
      matches[index] = best;
    }
  }
  return matches;
}
