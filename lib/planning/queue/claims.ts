// What execution adds to a queue and its items, and which item a worker should get.
import { asObjects, isObject } from '../../base/json.ts';
import type { Assurance } from '../../proof/proof.ts';
import { type KindOf, sharedFile } from '../footprint/overlap.ts';
import type { Receipt, Span } from '../receipt.ts';
import type { Item, Queue } from './queue.ts';
import type { Schedule, Wait } from './schedule.ts';

/** The worker that calls without `--worker` are. */
export const DEFAULT_WORKER = 'default';

export interface Claim {
  worker: string;
  claimed_at: string;
  lease_until: string;
  /** Set by `queue run`, whose claims end with its process. */
  process?: string;
}

/** Where an item's work is. It outlasts claims, so that the next worker goes on from it. */
export interface Workplace {
  worktree: string;
  branch: string;
  /** The user's own checkout, rather than a worktree of ours. */
  here?: boolean;
  /** The commit that the work began on. */
  start?: string;
  /** The commit at which its executor was done, or a person accepted it. That needs no executor to land. */
  finished?: string;
  /** The commit that a review approved. */
  approved?: string;
  /** A check has failed on its work. */
  has_failed?: boolean;
}

/** The branch that a queue's items land on. */
export interface Integration {
  branch: string;
  /** The branch that the user was on, and the commit of it that was last taken in. */
  base?: string;
  base_commit: string;
  /** The first `base_commit`, once there has been another. */
  began_at?: string;
  /** The tips that the branch had before it was made anew on a changed base. */
  former?: string[];
  /** It is the user's own branch, so there is nothing to deliver. */
  here?: boolean;
  /** The commit of the last landing. */
  tip?: string;
  /** The tip that `queue finish` last merged into the base. */
  merged?: string;
  /** The same for `--partial`, after which the branch goes on. */
  partly_merged?: string;
  pull_request?: string;
  /** The tip that this pull request was last given, if it is for the whole queue. */
  proposed?: string;
}

/** Why an item that has not failed is not handed out. */
export interface Hold {
  reason: string;
  /** Set where it waits for a person's `accept`. */
  assurance?: Assurance;
  /** Set where a run has put it aside for now. */
  process?: string;
}

export interface Attempt {
  worker: string;
  started_at: string;
  ended_at: string;
  outcome: 'completed' | 'failed' | 'released' | 'lapsed' | 'held';
}

const stored = <T>(value: unknown): T | undefined => (isObject(value) ? (value as T) : undefined);

export const claimOf = ({ status, record }: Item): Claim | undefined =>
  status === 'executing' ? stored(record.claim) : undefined;
export const workplaceOf = ({ record }: Item): Workplace | undefined => stored(record.workplace);
export const receiptOf = ({ record }: Item): Receipt | undefined => stored(record.receipt);
/** Work that had landed, and is to be put into the item's next worktree. */
export const carryOf = ({ record }: Item): Span | undefined => stored(record.carry);
export const holdOf = ({ status, record }: Item): Hold | undefined =>
  status === 'blocked' ? stored(record.hold) : undefined;
export const attemptsOf = ({ record }: Item): Attempt[] => asObjects(record.attempts) as unknown as Attempt[];
export const integrationOf = ({ record }: Queue): Integration | undefined => stored(record.integration);

export const hasUndeliveredWork = (integration?: Integration): boolean =>
  integration?.tip !== undefined &&
  !integration.here &&
  ![integration.merged, integration.partly_merged].includes(integration.tip);

/** CCW marks an item as executing without saying whose it is. */
export const ownerOf = (item: Item): string | undefined =>
  item.status === 'executing' ? (claimOf(item)?.worker ?? DEFAULT_WORKER) : undefined;

/** The item's attempts, with the one that is under way brought to an end. */
export function withAttemptEnded(item: Item, outcome: Attempt['outcome'], now: string): Attempt[] {
  const claim = claimOf(item);
  return [
    ...attemptsOf(item),
    ...(claim ? [{ worker: claim.worker, started_at: claim.claimed_at, ended_at: now, outcome }] : []),
  ];
}

/** The ready items and those that are `upForTakeover`: longest remaining chain first, then in the queue's order. */
export function inClaimOrder({ slots, batches }: Schedule, upForTakeover: (item: Item) => boolean): Item[] {
  const waitsOf = new Map<Item, Wait[]>();
  for (const { item, waits } of slots) waitsOf.set(item, waits);
  const chainAfter = new Map<string, number>();
  for (const item of batches.flat().reverse()) {
    const length = (chainAfter.get(item.id) ?? 0) + 1;
    for (const { on } of waitsOf.get(item) ?? []) chainAfter.set(on, Math.max(chainAfter.get(on) ?? 0, length));
  }
  const free = slots
    .filter(({ item, state }) => state === 'ready' || (state === 'executing' && upForTakeover(item)))
    .map(({ item }) => item);
  return free.sort((a, b) => (chainAfter.get(b.id) ?? 0) - (chainAfter.get(a.id) ?? 0) || a.order - b.order);
}

/** The last word on overlap. It holds across queues, and whatever was skipped, retried or edited by hand. */
export function clashOf(
  item: Item,
  running: readonly Item[],
  kindOf: KindOf,
): { with: Item; file: string } | undefined {
  for (const other of running) {
    const file = other.record === item.record ? undefined : sharedFile(item.exclusive, other.exclusive, kindOf);
    if (file) return { with: other, file };
  }
  return undefined;
}
