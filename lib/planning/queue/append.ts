// Adds items to a queue that may be under way. No stored edge is dropped, and an item that has started gets no new one.
import { highest, unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asList, asObject, asText, asTexts, type JsonObject } from '../../base/json.ts';
import type { KindOf } from '../footprint/overlap.ts';
import { type FileUse, keyOf } from '../footprint/paths.ts';
import { type Turns, takeTurns } from '../footprint/turns.ts';
import { findCycle, reachableFrom, sortTopologically } from '../graph.ts';
import { groupByDepth, newConflict } from './formation.ts';
import { creates } from './order.ts';
import { type Item, type Queue, withItemChanges } from './queue.ts';

/** What the store knows of the work behind an item. */
export interface Work {
  /** Issue ids. */
  dependsOn: readonly string[];
  footprint: readonly FileUse[];
}

interface Node extends Work {
  item: Item;
  isNew: boolean;
  /** Item ids. */
  before: Set<string>;
  needs: Set<string>;
}

type Before = (node: Node) => Node[];

/** Past every number that the queue mentions, since a reference can outlive its item. */
export function firstFreeNumber({ items, groups }: Queue): number {
  const ids = [
    ...items.flatMap(({ id, dependsOn }) => [id, ...dependsOn]),
    ...groups.flatMap(({ itemIds }) => itemIds),
  ];
  return highest(ids.map((id) => Number(/^[A-Z]-(\d{1,9})$/.exec(id)?.[1] ?? 0))) + 1;
}

/** The queue's record with `arrivals` added. They come in order, with free ids and the edges among themselves. */
export function appendItems(
  queue: Queue,
  arrivals: readonly Item[],
  workOf: (item: Item) => Work,
  kindOf: KindOf,
): JsonObject {
  const toNode = (item: Item, isNew: boolean): Node => ({
    ...(item.status === 'completed' ? { dependsOn: [], footprint: [] } : workOf(item)),
    item,
    isNew,
    before: new Set(item.dependsOn),
    needs: new Set(item.needs),
  });
  const residents = queue.items.toSorted((a, b) => a.order - b.order).map((item) => toNode(item, false));
  const newcomers = arrivals.map((item) => toNode(item, true));
  const nodes = [...residents, ...newcomers];
  const byId = new Map(nodes.map((node) => [node.item.id, node]));
  const before: Before = (node) => [...node.before].flatMap((id) => byId.get(id) ?? []);

  addNeeds(residents, newcomers, before, kindOf);
  const { order: sorted, stuck } = sortTopologically(nodes, before);
  const order = [...sorted, ...stuck];
  // A failed item takes its turn too, because it may be retried.
  const turns = takeTurns(order.filter(isOutstanding), ({ item }) => item.exclusive, kindOf);
  for (const [node, earlier] of turns.after)
    for (const other of earlier) if (node.isNew || (other.isNew && canWait(node))) node.before.add(other.item.id);

  const { groups, groupOf } = regroup(queue, order, before);
  const lastOrder = highest(queue.items.map((item) => item.order));
  const placementOf = (node: Node): JsonObject => ({
    ...(node.isNew || queue.isOurs ? { execution_group: groupOf(node) } : {}),
    ...(node.isNew || node.before.size > node.item.dependsOn.length || node.needs.size > node.item.needs.length
      ? { depends_on: [...node.before], needs: [...node.needs] }
      : {}),
  });
  const record = withItemChanges(queue, new Map(residents.map((node) => [node.item.id, placementOf(node)])));
  const added = newcomers.map((node, index) => ({
    ...node.item.record,
    item_id: node.item.id,
    execution_order: lastOrder + index + 1,
    ...placementOf(node),
    files_touched: node.item.files,
  }));
  return {
    ...record,
    issue_ids: unique([...queue.issueIds, ...arrivals.map(({ issueId }) => issueId)]),
    [queue.listKey]: [...asList(record[queue.listKey]), ...added],
    conflicts: withConflicts(asList(record.conflicts), turns.contested),
    execution_groups: groups,
  };
}

const isOutstanding = ({ item }: Node): boolean => item.status !== 'completed';
const canWait = (node: Node): boolean => isOutstanding(node) && node.item.status !== 'executing';

/** The needs between old and new items, either way round: declared ones, then files that the other creates. */
function addNeeds(residents: readonly Node[], newcomers: readonly Node[], before: Before, kindOf: KindOf): void {
  // An issue that failed and was planned anew is in the queue twice, and only its latest solution counts.
  const latest = new Map([...residents, ...newcomers].map(({ item }) => [item.issueId, item.solutionId]));
  const counts = (node: Node): boolean => isOutstanding(node) && latest.get(node.item.issueId) === node.item.solutionId;
  const [old, fresh] = [residents.filter(counts), newcomers.filter(counts)];
  const eachPair = (visit: (node: Node, other: Node) => void): void => {
    for (const node of fresh) for (const other of old) visit(node, other);
    for (const node of old.filter(canWait)) for (const other of fresh) visit(node, other);
  };
  const closesCycle = (node: Node, other: Node): boolean => reachableFrom([other], before).has(node);
  const addNeed = (node: Node, { item }: Node): void => {
    node.before.add(item.id);
    node.needs.add(item.id);
  };

  eachPair((node, other) => {
    if (!node.dependsOn.includes(other.item.issueId)) return;
    addNeed(node, other);
    if (closesCycle(node, other)) refuseCycle(findCycle([...reachableFrom([node], before)], before) ?? []);
  });
  const created = new Map(
    [...old, ...fresh].map((node) => [
      node,
      new Set(node.footprint.filter((use) => creates(use, kindOf)).map(({ key }) => key)),
    ]),
  );
  eachPair((node, other) => {
    const buildsOn = node.footprint.some(({ key }) => created.get(other)?.has(key) && !created.get(node)?.has(key));
    if (buildsOn && !closesCycle(node, other)) addNeed(node, other);
  });
}

function refuseCycle(cycle: readonly Node[]): never {
  throw new Refusal('Nothing was added, because these issues would wait for each other in a cycle.', {
    items: [cycle.map(({ item }) => item.issueId).join(' → ')],
    next: 'Drop a dependency with: pathways issue update ID --depends-on A,B',
  });
}

/** Our groups follow from the edges. Those of another tool carry meaning, so they stay and new ones follow them. */
function regroup(
  queue: Queue,
  order: readonly Node[],
  before: Before,
): { groups: unknown[]; groupOf(node: Node): string } {
  const idOf = ({ item }: Node): string => item.id;
  if (queue.isOurs) return groupByDepth(order, before, idOf);
  const { groups, groupOf } = groupByDepth(
    order.filter(({ isNew }) => isNew),
    before,
    idOf,
  );
  const names = [...queue.groups.map(({ id }) => id), ...asTexts(queue.items.map(({ group }) => group))];
  const offset = highest(names.map((name) => Number(/\d{1,9}$/.exec(name) ?? 0)));
  const renumber = (id: string): string => id.replace(/\d+$/, (depth) => String(Number(depth) + offset));
  return {
    groups: [
      ...asList(queue.record.execution_groups),
      ...groups.map((group) => ({ ...group, id: renumber(group.id) })),
    ],
    groupOf: (node) => renumber(groupOf(node)),
  };
}

/** A file keeps one record, which grows as items join it. */
function withConflicts(stored: readonly unknown[], contested: Turns<Node>['contested']): unknown[] {
  const conflicts = [...stored];
  for (const { path, items } of contested.filter(({ items }) => items.some(({ isNew }) => isNew))) {
    const ids = items.map(({ item }) => item.id);
    const reasons = items.flatMap((second, index) => {
      const first = items[index - 1];
      return first && (first.isNew || second.isNew) ? reasonFor(first, second) : [];
    });
    const index = conflicts
      .map(asObject)
      .findIndex(({ file, solutions }) => solutions && keyOf(asText(file) ?? '') === keyOf(path));
    const old = asObject(conflicts[index]);
    const finished = asTexts(old.solutions).filter((id) => !ids.includes(id));
    const rationale = [...asTexts(old.rationale), ...reasons].join('; ');
    conflicts[index === -1 ? conflicts.length : index] = {
      ...old,
      ...newConflict(path, [...finished, ...ids], rationale),
    };
  }
  return conflicts;
}

function reasonFor(first: Node, second: Node): string {
  const reason = second.needs.has(first.item.id) ? 'the other needs it' : 'it is ahead in the queue';
  return `${first.item.id} before ${second.item.id}: ${reason}`;
}
