// What the board shows. Stored records are read leniently here, so that the parts that draw can trust their types.

import { asNumber, asObject, asObjects, asText, asTexts } from '../../base/json.ts';
import type { Issue } from '../../planning/issue.ts';
import {
  attemptsOf,
  claimOf,
  hasUndeliveredWork,
  holdOf,
  integrationOf,
  ownerOf,
} from '../../planning/queue/claims.ts';
import type { Item, Queue } from '../../planning/queue/queue.ts';
import { explain, type Schedule, type Slot, type State } from '../../planning/queue/schedule.ts';
import { type Spend, spendOf } from '../../planning/queue/spend.ts';
import { isSubmitted } from '../../planning/queue/submission.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Assurance } from '../../proof/proof.ts';
import { assuranceIn } from '../../proof/wording.ts';
import type { AdrSummary } from '../adr/summary.ts';

export interface Board {
  project: string;
  now: string;
  /** The first is shown first. */
  queues: BoardQueue[];
  olderQueues: number;
  issues: { issue: Issue; questions: string[] }[];
  adrs: AdrSummary[];
  /** What could not be read. */
  warnings: string[];
}

export interface BoardQueue {
  id: string;
  status: string;
  cards: Card[];
  cycle?: string[];
  hasUndeliveredWork: boolean;
}

export type CardState = State | 'unverified';

export interface Card {
  id: string;
  queueId: string;
  issueId: string;
  title: string;
  state: CardState;
  why: string;
  /** Executing, but its worker is gone or its lease has run out. */
  hasLapsed: boolean;
  worker?: string;
  files: string[];
  after: { id: string; kind: 'need' | 'turn' }[];
  failure?: string;
  receipt?: ShownReceipt;
  spans: Span[];
  spend: Spend;
  /** The last lines of its executor, while one is at work. */
  activity: string[];
  needsAccept: boolean;
}

export type ShownReceipt = Pick<
  Receipt,
  'commit' | 'worker' | 'commands' | 'files' | 'undeclared_files' | 'finished_at'
> &
  Assurance;

/** One worker's time on one item, in milliseconds. */
export interface Span {
  worker: string;
  start: number;
  end: number;
  outcome: string;
}

interface Surroundings {
  now: string;
  titleOf(issueId: string): string | undefined;
  hasLapsed(item: Item): boolean;
  activityOf?(item: Item): string[];
}

export function toBoardQueue(queue: Queue, { slots, cycle }: Schedule, around: Surroundings): BoardQueue {
  const landed = new Set(queue.items.filter(({ status }) => status === 'completed').map(({ id }) => id));
  return {
    id: queue.id,
    status: queue.status,
    cards: slots.map((slot) => ({ ...toCard(slot, around), queueId: queue.id, after: linksOf(slot, landed) })),
    cycle,
    hasUndeliveredWork: hasUndeliveredWork(integrationOf(queue)),
  };
}

export const hasLanded = ({ state }: Card): boolean => state === 'completed' || state === 'unverified';

function toCard(slot: Slot, around: Surroundings): Omit<Card, 'queueId' | 'after'> {
  const { item } = slot;
  const isUnverified = slot.state === 'completed' && item.record.verified !== true;
  const hasLapsed = around.hasLapsed(item);
  return {
    id: item.id,
    issueId: item.issueId,
    title: around.titleOf(item.issueId) || item.issueId,
    state: isUnverified ? 'unverified' : slot.state,
    why: explain(slot) || (isUnverified ? 'unverified: it was marked as done without a receipt' : ''),
    hasLapsed,
    worker: asText(ownerOf(item)),
    files: item.files,
    failure: slot.state === 'failed' ? asText(asObject(item.record.failure_details).message) : undefined,
    receipt: receiptIn(item),
    spans: spansOf(item, around.now, hasLapsed),
    spend: spendOf(item),
    activity: (slot.state === 'executing' && !isSubmitted(item) && around.activityOf?.(item)) || [],
    needsAccept: holdOf(item)?.assurance !== undefined,
  };
}

/** A stored turn is left out once it holds nothing up, as when the earlier item has failed. */
function linksOf({ item, waits }: Slot, landed: ReadonlySet<string>): Card['after'] {
  const needs = new Set(item.needs);
  const ids = new Set([...waits.map(({ on }) => on), ...needs, ...item.dependsOn.filter((id) => landed.has(id))]);
  return [...ids].map((id) => ({ id, kind: needs.has(id) ? 'need' : 'turn' }));
}

function receiptIn({ record }: Item): ShownReceipt | undefined {
  const [receipt] = asObjects(record.receipt);
  return (
    receipt && {
      ...assuranceIn(receipt),
      commit: asText(receipt.commit) ?? '',
      worker: asText(receipt.worker) ?? '',
      finished_at: asText(receipt.finished_at) ?? '',
      files: asTexts(receipt.files),
      undeclared_files: asTexts(receipt.undeclared_files),
      commands: asObjects(receipt.commands).map((run) => ({
        command: asText(run.command) ?? '',
        exit_code: asNumber(run.exit_code) ?? -1,
        started_at: asText(run.started_at) ?? '',
        duration_ms: asNumber(run.duration_ms) ?? 0,
      })),
    }
  );
}

function spansOf(item: Item, now: string, hasLapsed: boolean): Span[] {
  const claim = claimOf(item);
  const underWay = claim && {
    worker: claim.worker,
    started_at: claim.claimed_at,
    ended_at: claim.lease_until < now ? claim.lease_until : now,
    outcome: hasLapsed ? 'lapsed' : 'executing',
  };
  return [...attemptsOf(item), ...(underWay ? [underWay] : [])]
    .map(({ worker, started_at, ended_at, outcome }) => ({
      worker: asText(worker) ?? 'unknown',
      start: Date.parse(started_at),
      end: Date.parse(ended_at),
      outcome: outcome === 'completed' && item.record.verified !== true ? 'unverified' : (asText(outcome) ?? 'ended'),
    }))
    .filter(({ start, end }) => start <= end);
}
