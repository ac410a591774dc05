import { groupBy } from '../../base/collections.ts';
import { asObject, asText } from '../../base/json.ts';
import { type KindOf, sharedFile } from '../footprint/overlap.ts';
import { takeTurns } from '../footprint/turns.ts';
import { depthsOf, findCycle, sortTopologically } from '../graph.ts';
import { type Item, isUnfinished, type Queue } from './queue.ts';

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
  const byId = new Map(queue.items.map((item) => [item.id, item]));
  const lookUp = (ids: readonly string[]): Item[] => ids.flatMap((id) => byId.get(id) ?? []);
  const stored = (item: Item): Item[] => (item.status === 'pending' ? lookUp(item.dependsOn) : []);
  const { order, stuck } = sortTopologically(
    queue.items.toSorted((a, b) => a.order - b.order),
    stored,
  );

  const blocks = findBlocks(order, stuck, byId);
  const live = order.filter((item) => isUnfinished(item) && !blocks.has(item));
  const isLive = new Set(live);
  // The stored edges rely on chains. One link that failed or ran out of turn would let two items at a file together.
  const chainsHold =
    queue.isOurs &&
    !asObject(queue.record._metadata).footprints_changed &&
    queue.items.every((item) =>
      item.status === 'pending'
        ? isLive.has(item)
        : item.status !== 'failed' && !lookUp(item.dependsOn).some((other) => other.status !== 'completed'),
    );
  const runOrder = chainsHold
    ? live
    : [...live.filter(({ status }) => status === 'executing'), ...live.filter(({ status }) => status === 'pending')];
  const turnsOf = chainsHold ? stored : freshTurns(queue, runOrder, kindOf);
  const ahead = new Map(
    runOrder.map((item) => [
      item,
      item.status === 'pending'
        ? [...new Set([...lookUp(item.needs), ...turnsOf(item)])].filter((other) => isLive.has(other))
        : [],
    ]),
  );

  const slots = queue.items.map((item): Slot => {
    const waits = blocks.get(item) ?? (ahead.get(item) ?? []).map((other) => waitFor(item, other, kindOf));
    const pendingState = blocks.has(item) ? 'blocked' : waits.length > 0 ? 'waiting' : 'ready';
    return { item, waits, state: item.status === 'pending' ? pendingState : item.status };
  });
  const depths = depthsOf(runOrder, (item) => ahead.get(item) ?? []);
  const batches = [...groupBy(runOrder, (item) => depths.get(item)).values()];
  return { slots, batches, cycle: stuck.length > 0 ? findCycle(stuck, stored)?.map(({ id }) => id) : undefined };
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
  const { after } = takeTurns(runOrder, ({ files }) => files, kindOf);
  for (const { isSequential, itemIds } of queue.isOurs ? [] : queue.groups) {
    const members = isSequential ? runOrder.filter(({ id }) => itemIds.includes(id)) : [];
    members.slice(1).forEach((member, index) => void after.get(member)?.add(members[index] ?? member));
  }
  return (item) => [...(after.get(item) ?? [])];
}

const waitFor = (item: Item, other: Item, kindOf: KindOf): Wait =>
  item.needs.includes(other.id)
    ? { on: other.id, kind: 'need' }
    : { on: other.id, kind: 'turn', file: sharedFile(item.files, other.files, kindOf) };

export function explain({ item, state, waits }: Slot): string {
  if (state === 'failed') return typeof item.record.failure_reason === 'string' ? item.record.failure_reason : '';
  if (state === 'completed' && item.record.verified === false) return 'unverified: it had no command to run';
  if (state === 'executing') return `claimed by ${asText(asObject(item.record.claim).worker) ?? 'CCW'}`;
  if (state === 'blocked' && waits.length === 0) return 'marked as blocked';
  return waits.map(explainWait).join('; ');
}

function explainWait({ on, kind, file }: Wait): string {
  const sentences = {
    need: `needs ${on}`,
    turn: `after ${on}${file ? `, which also touches ${file}` : ''}`,
    failed: `needs ${on}, which failed`,
    blocked: `needs ${on}, which is blocked`,
    unknown: `needs ${on}, which is not in this queue`,
    cycle: `needs ${on}, which is caught in a cycle`,
  };
  return sentences[kind];
}
