import { getOrAdd } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { shellWord } from '../../base/text.ts';
import type { KindOf } from '../footprint/overlap.ts';
import type { FileUse } from '../footprint/paths.ts';
import { findCycle, reachableFrom, sortTopologically } from '../graph.ts';
import { priorityLevel } from '../priority.ts';

/** An issue with its bound solution, about to be queued. */
export interface Candidate {
  issueId: string;
  solutionId: string;
  priority: number;
  /** Milliseconds since the epoch. */
  createdAt: number;
  /** Issue ids. */
  dependsOn: readonly string[];
  taskCount: number;
  footprint: readonly FileUse[];
  /** Those of its files that take no turns, if it has any. */
  shared?: readonly string[];
}

/** For each candidate, those whose work it builds on, each with the reason. */
export type Needs = Map<Candidate, Map<Candidate, string>>;

// When many solutions claim to create one file, an edge from each to every changer would grow with their square.
const MAX_CREATORS_NEEDED = 8;

const TIE_BREAKS: [reason: string, compare: (a: Candidate, b: Candidate) => number][] = [
  ['it has the higher priority', (a, b) => priorityLevel(a.priority) - priorityLevel(b.priority)],
  ['it has fewer dependencies', (a, b) => a.dependsOn.length - b.dependsOn.length],
  ['it has more tasks', (a, b) => b.taskCount - a.taskCount],
  ['it is older', (a, b) => a.createdAt - b.createdAt],
  ['its id sorts first', (a, b) => a.issueId.length - b.issueId.length || (a.issueId < b.issueId ? -1 : 1)],
];

function compareRank(a: Candidate, b: Candidate): number {
  for (const [, compare] of TIE_BREAKS) {
    const difference = compare(a, b);
    if (difference) return difference;
  }
  return 0;
}

export function whyFirst(first: Candidate, second: Candidate, needs: Needs): string {
  const [reason, compare] = TIE_BREAKS.find(([, differ]) => differ(first, second) !== 0) ?? [];
  return (
    needs.get(second)?.get(first) ??
    (reason && compare && compare(first, second) < 0 ? reason : 'the other waits for other work')
  );
}

export function orderCandidates(
  candidates: readonly Candidate[],
  kindOf: KindOf,
): { order: Candidate[]; needs: Needs } {
  const ranked = candidates.toSorted(compareRank);
  const needs = declaredNeeds(ranked);
  const needed = (candidate: Candidate): Iterable<Candidate> => needs.get(candidate)?.keys() ?? [];
  const cycle = findCycle(ranked, needed);
  if (cycle) refuseCycle(cycle);

  const creations = creationNeeds(ranked, kindOf);
  const wanted = (candidate: Candidate): Candidate[] => [
    ...needed(candidate),
    ...(creations.get(candidate)?.keys() ?? []),
  ];
  // Only those that could not be sorted with every wish granted need the costly check for a cycle.
  const risky = new Set(sortTopologically(ranked, wanted).stuck);
  const riskyNeeded = (candidate: Candidate): Candidate[] => [...needed(candidate)].filter((other) => risky.has(other));
  for (const [changer, creators] of creations) {
    for (const [creator, reason] of creators) {
      const closesCycle = risky.has(creator) && reachableFrom([creator], riskyNeeded).has(changer);
      if (!closesCycle && !needs.get(changer)?.has(creator)) needs.get(changer)?.set(creator, reason);
    }
  }
  return { order: sortTopologically(ranked, needed).order, needs };
}

function refuseCycle(cycle: readonly Candidate[]): never {
  const [first, second] = cycle;
  const kept = first?.dependsOn.filter((id) => id !== second?.issueId) ?? [];
  const command = `pathways issue update ${shellWord(first?.issueId ?? '')} --depends-on ${shellWord(kept.join(','))}`;
  throw new Refusal('No queue was formed, because these issues depend on each other in a cycle.', {
    items: [cycle.map(({ issueId }) => issueId).join(' → ')],
    next: `Drop one of the dependencies, for example: ${command}`,
  });
}

function declaredNeeds(ranked: readonly Candidate[]): Needs {
  const byId = new Map(ranked.map((candidate) => [candidate.issueId, candidate]));
  return new Map(
    ranked.map((candidate) => {
      const dependencies = candidate.dependsOn.flatMap((id) => byId.get(id) ?? []);
      return [candidate, new Map(dependencies.map((dependency) => [dependency, 'the other depends on it']))];
    }),
  );
}

export const creates = ({ action, path }: FileUse, kindOf: KindOf): boolean =>
  action === 'create' || (action === 'create-if-missing' && !kindOf(path));

function creationNeeds(ranked: readonly Candidate[], kindOf: KindOf): Needs {
  const creatorsOf = new Map<string, Candidate[]>();
  for (const candidate of ranked) {
    for (const use of candidate.footprint)
      if (creates(use, kindOf)) getOrAdd(creatorsOf, use.key, () => []).push(candidate);
  }
  const needs: Needs = new Map();
  for (const changer of ranked) {
    for (const use of changer.footprint) {
      const creators = creatorsOf.get(use.key);
      if (!creators || creates(use, kindOf)) continue;
      for (const creator of creators.slice(0, MAX_CREATORS_NEEDED)) {
        getOrAdd(needs, changer, () => new Map()).set(creator, `it creates ${use.path}`);
      }
    }
  }
  return needs;
}
