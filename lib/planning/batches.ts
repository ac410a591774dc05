import { posix } from 'node:path';
import { getOrAdd } from '../base/collections.ts';
import { wordsOf } from './words.ts';

export const DEFAULT_BATCH_SIZE = 3;
export const MAX_PLANNERS = 10;

interface Plannable {
  id: string;
  title: string;
  priority: number;
  tags: readonly string[];
  files: readonly string[];
  dependsOn: readonly string[];
}

/** How many holders of one trait are weighed at a time, so that a tag on every issue does not make this quadratic. */
const MAX_NEIGHBOURS = 50;

/** What an issue may have in common with another, and how much that counts. */
function traitsOf({ id, title, tags, files, dependsOn }: Plannable): Map<string, number> {
  const weighted = (kind: string, values: Iterable<string>, weight: number): [string, number][] =>
    [...values].map((value) => [`${kind} ${value.toLowerCase()}`, weight]);
  const folders = files.map((file) => posix.dirname(file)).filter((folder) => folder !== '.');
  return new Map([
    ...weighted('file', files, 8),
    ...weighted('issue', [id, ...dependsOn], 6),
    ...weighted('folder', folders, 3),
    ...weighted('tag', tags, 2),
    ...weighted('word', wordsOf(title), 1),
  ]);
}

/** Puts issues that need the same reading in one batch, the most urgent first. Unrelated ones fill the room that is left. */
export function formBatches<Item extends Plannable>(issues: readonly Item[], size: number): Item[][] {
  const traits = new Map(issues.toSorted((a, b) => a.priority - b.priority).map((issue) => [issue, traitsOf(issue)]));
  const holders = new Map<string, Set<Item>>();
  for (const [issue, own] of traits)
    for (const trait of own.keys()) getOrAdd(holders, trait, () => new Set()).add(issue);

  const batches: Item[][] = [];
  const withRoom = new Set<Item[]>();
  for (const seed of traits.keys()) {
    const group: Item[] = [];
    const closeness = new Map([[seed, 1]]);
    while (group.length < size && closeness.size > 0) {
      const [next] = [...closeness].reduce((best, other) => (other[1] > best[1] ? other : best));
      for (const [trait, weight] of traits.get(next) ?? []) {
        holders.get(trait)?.delete(next);
        let weighed = 0;
        for (const other of holders.get(trait) ?? []) {
          if (weighed++ === MAX_NEIGHBOURS) break;
          closeness.set(other, (closeness.get(other) ?? 0) + weight);
        }
      }
      group.push(next);
      closeness.delete(next);
      traits.delete(next);
    }
    const batch = [...withRoom].find(({ length }) => length + group.length <= size) ?? [];
    if (batch.length === 0) batches.push(batch);
    batch.push(...group);
    if (batch.length < size) withRoom.add(batch);
    else withRoom.delete(batch);
  }
  return batches;
}
