import fs from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../base/errors.ts';
import { withLock } from '../../files/lock.ts';
import { readTextIfPresent } from '../../files/read.ts';
import type { Environment } from './hosts.ts';

/** A turn booked further ahead than this was booked before the clock was set back. */
const LONGEST_QUEUE = 60;

/** The gap between mutations. Every back-off is a multiple of it. */
export function paceOf(env: Environment): number {
  const pace = Number(env.PATHWAYS_GITHUB_PACE_MS || 1000);
  if (pace >= 0 && Number.isFinite(pace)) return pace;
  throw new Refusal('PATHWAYS_GITHUB_PACE_MS is not a number of milliseconds.', { next: 'Correct it or unset it.' });
}

/** Returns a function that runs its tasks one at a time, in the order given. */
export function oneAtATime(): <T>(task: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}

/** Returns a function that keeps mutations apart, those of the user's other processes included. */
export function spaced(host: string, env: Environment): <T>(mutation: () => Promise<T>) => Promise<T> {
  const pace = paceOf(env);
  const file = path.join(env.XDG_CACHE_HOME || path.join(env.HOME || homedir(), '.cache'), 'pathways', `${host}.turn`);
  let lastEnded = 0;
  return async (mutation) => {
    if (pace === 0) return mutation();
    const earliest = Math.max(Date.now(), lastEnded + pace);
    // Without a writable cache, each process keeps its own pace.
    const turn = await bookTurn(file, earliest, pace).catch(() => earliest);
    await sleep(Math.max(0, turn - Date.now()));
    try {
      return await mutation();
    } finally {
      lastEnded = Date.now();
    }
  };
}

function bookTurn(file: string, earliest: number, pace: number): Promise<number> {
  return withLock(`${file}.lock`, () => {
    const booked = Number(readTextIfPresent(file));
    const turn = booked < earliest + LONGEST_QUEUE * pace ? Math.max(earliest, booked + pace) : earliest;
    fs.writeFileSync(file, String(turn));
    return turn;
  });
}
