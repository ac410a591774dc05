// An unattended run's decisions: when to wait, when to stop, and how much money an executor may have.
import type { Trouble } from '../../executors/trouble.ts';

const FIRST_WAIT_MS = 10_000;
const LONGEST_WAIT_MS = 15 * 60_000;
/** With the waits above, about six hours: longer than a subscription's window. */
const MOST_WAITS = 28;
const FURTHEST_RESET_MS = 24 * 3600_000;
/** Clocks differ a little. */
const PAST_RESET_MS = 1000;

/** When to try again after `waits` waits in a row, or nothing if waiting cannot help. */
export function resumeTime({ kind, resetAt }: Trouble, waits: number, now: number): number | undefined {
  if (kind === 'credit' || kind === 'signed-out' || waits >= MOST_WAITS) return undefined;
  if (resetAt === undefined || resetAt <= now) return now + Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 3 ** waits);
  return resetAt - now > FURTHEST_RESET_MS ? undefined : resetAt + PAST_RESET_MS;
}

/** An executor that ends in less than this, with an error and no commit, may never have got to the item. */
export const QUICK_EXIT_MS = 30_000;
export const QUICK_EXITS_TO_STOP = 3;
export const RED_BASE_FAILURES_TO_STOP = 2;

export interface Load {
  parallel: number;
  /** Workers that are busy, or wanted for a second try. */
  busy: number;
  /** Items that are claimed and have not ended, whether they have a worker or wait for the train. */
  inFlight: number;
  claimedSoFar: number;
  base: 'unknown' | 'green' | 'red';
}

export function mayClaim({ parallel, busy, inFlight, claimedSoFar, base }: Load): boolean {
  if (busy >= parallel) return false;
  if (base === 'unknown') return claimedSoFar < parallel;
  return base === 'green' || inFlight === 0;
}

/** Below this part of the budget, a start would only be cut short again. */
const SMALL_CHANGE = 0.01;

/** What one more executor may spend, so that all of them together stay within the budget. */
export function shareOf(budget: number, committed: number, takers: number): number | undefined {
  const left = budget - committed;
  return left > budget * SMALL_CHANGE ? left / Math.max(1, takers) : undefined;
}
