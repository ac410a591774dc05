import { Refusal } from '../base/errors.ts';
import { isObject } from '../base/json.ts';

export const LIMITS = {
  /** In one file of a plan. */
  characters: 1_000_000,
  /** Tasks of a solution; phases, ideas, waves or issues of a plan. */
  items: 500,
  title: 240,
  queueItems: 50_000,
  depth: 32,
  /** These two count a YAML alias in full each time that it is used. */
  values: 100_000,
  expandedCharacters: 4_000_000,
};

export function refusePast(limit: number, found: number, noun: string, name: string): void {
  if (found <= limit) return;
  throw new Refusal(`${name} has more than ${limit.toLocaleString('en')} ${noun}, the most that Pathways takes.`, {
    next: 'Check that it is the right input, or split it.',
  });
}

/** A copy with YAML's aliases and `<<` merges written out. It stops at the first limit, so a loop or a bomb costs little. */
export function withinLimits(whole: unknown, name: string): unknown {
  let [values, characters] = [0, 0];
  const copy = (value: unknown, depth: number, key = ''): unknown => {
    characters += key.length + (typeof value === 'string' ? value.length : 0);
    refusePast(LIMITS.depth, depth, 'levels of nesting', name);
    refusePast(LIMITS.values, ++values, 'values, counting what aliases repeat', name);
    refusePast(LIMITS.expandedCharacters, characters, 'characters, counting what aliases repeat', name);
    if (Array.isArray(value)) return value.map((entry) => copy(entry, depth + 1));
    if (!isObject(value)) return value;
    const { '<<': merged, ...own } = Object.fromEntries(
      Object.entries(value).map(([key, entry]) => [key, copy(entry, depth + 1, key)]),
    );
    const bases = [merged].flat().filter(isObject).reverse();
    return Object.fromEntries([...bases, own].flatMap(Object.entries));
  };
  return copy(whole, 0);
}
