import { groupBy, sum } from '../../base/collections.ts';
import type { ConflictRecord, GroupRecord, ItemRecord, QueueRecord } from '../../schemas/types.ts';
import type { KindOf } from '../footprint/overlap.ts';
import { type Turns, takeTurns } from '../footprint/turns.ts';
import { depthsOf, reachableFrom } from '../graph.ts';
import { priorityLevel } from '../priority.ts';
import { type Candidate, type Needs, orderCandidates, whyFirst } from './order.ts';

export type QueueContent = Pick<QueueRecord, 'issue_ids' | 'solutions' | 'conflicts' | 'execution_groups'>;

interface Plan {
  needs: Needs;
  turns: Turns<Candidate>;
  before(candidate: Candidate): Candidate[];
}

const exclusiveFilesOf = ({ footprint, shared }: Candidate): string[] => {
  const files = footprint.map(({ path }) => path);
  return shared ? files.filter((file) => !shared.includes(file)) : files;
};

const MAX_REASONS_PER_CONFLICT = 5;

/** Orders candidates into at most `queueCount` queues that share no file and no dependency. */
export function formQueues(candidates: readonly Candidate[], kindOf: KindOf, queueCount = 1): QueueContent[] {
  const { order, needs } = orderCandidates(candidates, kindOf);
  const turns = takeTurns(order, exclusiveFilesOf, kindOf);
  for (const [candidate, earlier] of turns.after)
    for (const need of needs.get(candidate)?.keys() ?? []) earlier.add(need);
  const plan: Plan = { needs, turns, before: (candidate) => [...(turns.after.get(candidate) ?? [])] };
  const shares = queueCount > 1 ? split(order, plan, queueCount) : [order];
  return shares.filter((share) => share.length > 0).map((share) => describe(share, plan));
}

/** Deals out the connected parts of the graph, largest first, each to the queue that has the fewest tasks so far. */
function split(order: readonly Candidate[], { before }: Plan, queueCount: number): Candidate[][] {
  const neighbours = new Map(order.map((candidate) => [candidate, before(candidate)]));
  for (const candidate of order) for (const earlier of before(candidate)) neighbours.get(earlier)?.push(candidate);
  const unassigned = new Set(order);
  const parts: { members: Candidate[]; load: number }[] = [];
  for (const seed of unassigned) {
    const members = [...reachableFrom([seed], (candidate) => neighbours.get(candidate) ?? [])];
    for (const member of members) unassigned.delete(member);
    parts.push({ members, load: sum(members.map(({ taskCount }) => Math.max(1, taskCount))) });
  }
  const queues = parts.slice(0, queueCount).map(() => ({ load: 0, members: new Set<Candidate>() }));
  for (const { members, load } of parts.toSorted((a, b) => b.load - a.load)) {
    const lightest = queues.reduce((best, queue) => (queue.load < best.load ? queue : best));
    lightest.load += load;
    for (const member of members) lightest.members.add(member);
  }
  return queues.map(({ members }) => order.filter((candidate) => members.has(candidate)));
}

function describe(order: readonly Candidate[], { needs, turns, before }: Plan): QueueContent {
  const numbers = new Map(order.map((candidate, index) => [candidate, index + 1]));
  const idOf = (candidate: Candidate): string => `S-${numbers.get(candidate)}`;
  const idsOf = (some: Iterable<Candidate>): string[] =>
    [...some].sort((a, b) => (numbers.get(a) ?? 0) - (numbers.get(b) ?? 0)).map(idOf);
  const { groups, groupOf } = groupByDepth(order, before, idOf);
  const reasonFor = (first: Candidate, second: Candidate): string =>
    `${idOf(first)} before ${idOf(second)}: ${whyFirst(first, second, needs)}`;
  return {
    issue_ids: order.map(({ issueId }) => issueId),
    solutions: order.map((candidate, index) =>
      newItem(candidate, {
        item_id: idOf(candidate),
        execution_order: index + 1,
        execution_group: groupOf(candidate),
        depends_on: idsOf(before(candidate)),
        needs: idsOf(needs.get(candidate)?.keys() ?? []),
      }),
    ),
    conflicts: turns.contested
      .filter(({ items }) => items.every((item) => numbers.has(item)))
      .map(({ path, items }) => {
        const reasons = items
          .slice(1, MAX_REASONS_PER_CONFLICT + 1)
          .map((second, index) => reasonFor(items[index] ?? second, second));
        const more = items.length - 1 > reasons.length ? ['the rest follow by the same rules'] : [];
        return newConflict(path, items.map(idOf), [...reasons, ...more].join('; '));
      }),
    execution_groups: groups,
  };
}

export function groupByDepth<T>(
  order: readonly T[],
  before: (item: T) => T[],
  idOf: (item: T) => string,
): { groups: GroupRecord[]; groupOf(item: T): string } {
  const depths = depthsOf(order, before);
  const groups = [...groupBy(order, (item) => depths.get(item) ?? 1)].map(
    ([depth, members]): GroupRecord => ({
      id: `${members.length > 1 ? 'P' : 'S'}${depth}`,
      type: members.length > 1 ? 'parallel' : 'sequential',
      solutions: members.map(idOf),
      solution_count: members.length,
    }),
  );
  return { groups, groupOf: (item) => groups[(depths.get(item) ?? 1) - 1]?.id ?? '' };
}

type Placement = Pick<ItemRecord, 'item_id' | 'execution_order' | 'execution_group' | 'depends_on' | 'needs'>;

function newItem(candidate: Candidate, { item_id, ...placement }: Placement): ItemRecord {
  return {
    item_id,
    issue_id: candidate.issueId,
    solution_id: candidate.solutionId,
    status: 'pending',
    ...placement,
    semantic_priority: semanticPriority(candidate),
    task_count: candidate.taskCount,
    files_touched: candidate.footprint.map(({ path }) => path),
    ...(candidate.shared && { shared_files: [...candidate.shared] }),
  };
}

export function newConflict(file: string, itemIds: string[], rationale: string): ConflictRecord {
  return {
    type: 'file_conflict',
    file,
    solutions: itemIds,
    resolution: 'sequential',
    resolution_order: itemIds,
    rationale,
    resolved: true,
  };
}

function semanticPriority({ priority, taskCount }: Candidate): number {
  // In hundredths, since 0.7 + 0.1 is not 0.8 in floating point.
  const base = 110 - 20 * priorityLevel(priority);
  const bonus = taskCount >= 5 ? 10 : taskCount >= 3 ? 5 : 0;
  return Math.min(100, base + bonus) / 100;
}
