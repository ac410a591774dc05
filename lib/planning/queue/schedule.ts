import { lookUpAll, unique } from '../../base/collections.ts';
import { asObject, asText } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { assuranceIn, doubtsAbout } from '../../proof/wording.ts';
import { type KindOf, sharedFile } from '../footprint/overlap.ts';
import { takeTurns } from '../footprint/turns.ts';
import { findCycle, sortTopologically } from '../graph.ts';
import { type Item, isUnfinished, type Queue } from './queue.ts';
import { isSubmitted } from './submission.ts';

export type State = 'ready' | 'waiting' | 'blocked' | 'executing' | 'completed' | 'failed';

export interface Wait {
  /** An item id. */
  on: string;
  kind: 'need' | 'turn' | 'failed' | 'blocked' | 'unknown' | 'cycle';
  /** For a turn, the file that the two share. */
  file?: string;
}

export interface Slot {
  item: Item;
  /** A waiting item will become ready by itself. A blocked one will not. */
  state: State;
  waits: Wait[];
}

export interface Schedule {
  /** In the queue's own order. */
  slots: Slot[];
  /** All that can still run. The items of one batch can run side by side once the earlier batches are done. */
  batches: Item[][];
  cycle?: string[];
}

export function scheduleOf(queue: Queue, kindOf: KindOf): Schedule {
  const byId = new Map<string, Item>();
  for (const item of queue.items) byId.set(item.id, item);
  const { order, before, blocks, cycle } = chainsHold(queue, byId)
    ? storedPlan(queue, byId)
    : freshPlan(queue, byId, kindOf);
  const placed = new Map<Item, Slot & { batch: number }>();
  const batches: Item[][] = [];
  for (const item of order) {
    const ahead = before(item);
    let batch = 0;
    for (const other of ahead) batch = Math.max(batch, (placed.get(other)?.batch ?? -1) + 1);
    const state = item.status === 'executing' ? item.status : ahead.length > 0 ? 'waiting' : 'ready';
    placed.set(item, { item, state, batch, waits: ahead.map((other) => waitFor(item, other, kindOf)) });
    batches[batch] ??= [];
    batches[batch]?.push(item);
  }
  const outOfPlay = (item: Item): Slot => ({
    item,
    state: item.status === 'completed' || item.status === 'failed' ? item.status : 'blocked',
    waits: blocks.get(item) ?? [],
  });
  return { slots: queue.items.map((item) => placed.get(item) ?? outOfPlay(item)), batches, cycle };
}

interface Plan {
  /** All that can still run, each after those that it waits for. */
  order: Item[];
  before(item: Item): Item[];
  blocks: Map<Item, Wait[]>;
  cycle?: string[];
}

/**
 * Our own queues list their items in order, with edges that cover every overlap through chains. That is all there is to know,
 * until one link fails or runs out of turn, which would let two items at a file together.
 */
function chainsHold({ isOurs, items, record }: Queue, byId: ReadonlyMap<string, Item>): boolean {
  if (!isOurs || asObject(record._metadata).footprints_changed) return false;
  let lastOrder = 0;
  for (const { status, order, dependsOn, needs } of items) {
    if (status === 'failed' || status === 'blocked' || order <= lastOrder) return false;
    for (const id of dependsOn) {
      const other = byId.get(id);
      if (!other || other.order >= order || (status !== 'pending' && other.status !== 'completed')) return false;
    }
    for (const id of needs) if (!dependsOn.includes(id)) return false;
    lastOrder = order;
  }
  return true;
}

const storedPlan = ({ items }: Queue, byId: ReadonlyMap<string, Item>): Plan => ({
  order: items.filter(isUnfinished),
  before({ dependsOn }) {
    const all = dependsOn.map((id) => byId.get(id) as Item);
    return all.every(isUnfinished) ? all : all.filter(isUnfinished);
  },
  blocks: new Map(),
});

function freshPlan(queue: Queue, byId: ReadonlyMap<string, Item>, kindOf: KindOf): Plan {
  const stored = (item: Item): Item[] => (item.status === 'pending' ? lookUpAll(byId, item.dependsOn) : []);
  const { order: sorted, stuck } = sortTopologically(
    queue.items.toSorted((a, b) => a.order - b.order),
    stored,
  );
  const blocks = findBlocks(sorted, stuck, byId);
  const inState = (status: Item['status']): Item[] =>
    sorted.filter((item) => item.status === status && !blocks.has(item));
  const order = [...inState('executing'), ...inState('pending')];
  const turnsOf = freshTurns(queue, order, kindOf);
  return {
    order,
    before: (item) =>
      item.status === 'pending' ? unique([...lookUpAll(byId, item.needs).filter(isUnfinished), ...turnsOf(item)]) : [],
    blocks,
    cycle: stuck.length > 0 ? findCycle(stuck, stored)?.map(({ id }) => id) : undefined,
  };
}

/** The items that cannot run until someone steps in, each with its causes. */
function findBlocks(
  order: readonly Item[],
  stuck: readonly Item[],
  byId: ReadonlyMap<string, Item>,
): Map<Item, Wait[]> {
  const stuckIds = new Set(stuck.map(({ id }) => id));
  const blocks = new Map<Item, Wait[]>(
    stuck.map((item) => [item, item.dependsOn.filter((id) => stuckIds.has(id)).map((on) => ({ on, kind: 'cycle' }))]),
  );
  for (const item of order) {
    if (item.status === 'blocked') blocks.set(item, []);
    if (item.status !== 'pending') continue;
    const causes = item.needs.flatMap((on): Wait[] => {
      const need = byId.get(on);
      if (!need) return [{ on, kind: 'unknown' }];
      return need.status === 'failed' ? [{ on, kind: 'failed' }] : blocks.has(need) ? [{ on, kind: 'blocked' }] : [];
    });
    if (causes.length > 0) blocks.set(item, causes);
  }
  return blocks;
}

/** Turns worked out anew from the footprints, and from the sequential groups of a queue that CCW made. */
function freshTurns(queue: Queue, runOrder: readonly Item[], kindOf: KindOf): (item: Item) => Item[] {
  const { after } = takeTurns(runOrder, ({ exclusive }) => exclusive, kindOf);
  for (const { isSequential, itemIds } of queue.isOurs ? [] : queue.groups) {
    const members = isSequential ? runOrder.filter(({ id }) => itemIds.includes(id)) : [];
    for (const [index, member] of members.slice(1).entries()) after.get(member)?.add(members[index] ?? member);
  }
  return (item) => [...(after.get(item) ?? [])];
}

const waitFor = (item: Item, other: Item, kindOf: KindOf): Wait =>
  item.needs.includes(other.id)
    ? { on: other.id, kind: 'need' }
    : { on: other.id, kind: 'turn', file: sharedFile(item.exclusive, other.exclusive, kindOf) };

export function explain({ item, state, waits }: Slot): string {
  if (state === 'failed') return typeof item.record.failure_reason === 'string' ? item.record.failure_reason : '';
  const { receipt, verified, claim, hold, reopened, finished_elsewhere } = item.record;
  if (state === 'completed' && receipt) return doubtsAbout(assuranceIn(receipt));
  if (state === 'completed' && finished_elsewhere) return 'its issue was finished another way';
  if (state === 'completed') return verified === false ? 'unverified: it had no command to run' : '';
  if (state === 'executing')
    return isSubmitted(item)
      ? 'submitted, and waits for the train'
      : `claimed by ${asText(asObject(claim).worker) ?? 'CCW'}`;
  if (state === 'blocked' && waits.length === 0) return asText(asObject(hold).reason) ?? 'marked as blocked';
  if (waits.length === 0) return oneLine(asText(reopened) ?? '');
  return waits.map(explainWait).join('; ');
}

const WHY_NOT: Record<Exclude<Wait['kind'], 'turn'>, string> = {
  need: '',
  failed: ', which failed',
  blocked: ', which is blocked',
  unknown: ', which is not in this queue',
  cycle: ', which is caught in a cycle',
};

const explainWait = ({ on, kind, file }: Wait): string =>
  kind === 'turn' ? `after ${on}${file ? `, which also touches ${file}` : ''}` : `needs ${on}${WHY_NOT[kind]}`;
