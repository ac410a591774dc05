import { setTimeout as sleep } from 'node:timers/promises';
import { failedAs } from '../../github/client/failures.ts';
import type { Project } from '../project.ts';
import { currentWork } from '../work/current.ts';
import type { StandingOptions } from './on-github.ts';
import { readStanding, type Standing } from './standing.ts';

export interface WatchOptions extends StandingOptions {
  timeoutMs: number;
  intervalMs: number;
}

/** A required check that is late may still come, so it is worth the wait though the user may have to start it. */
const isIdle = ({ next }: Standing): boolean => next.actor === 'nobody' || next.action === 'missing-checks';

/** Looks again and again until there is something to do or the time is up. It outlasts an outage of GitHub. */
export async function poll<T>(
  project: Project,
  { timeoutMs, intervalMs }: WatchOptions,
  look: () => Promise<T>,
  isWaiting: (seen: T) => boolean,
): Promise<{ seen: T; timedOut: boolean }> {
  const deadline = Date.now() + timeoutMs;
  let seen = await look();
  while (isWaiting(seen) && Date.now() < deadline) {
    await sleep(Math.max(0, Math.min(intervalMs, deadline - Date.now())));
    try {
      seen = await look();
    } catch (error) {
      if (!failedAs(error, 'unreachable', 'unknown-outcome', 'rate-limit') || Date.now() >= deadline) throw error;
      project.warn(`${error.message} Still watching.`);
    }
  }
  return { seen, timedOut: isWaiting(seen) };
}

export async function watch(
  project: Project,
  options: WatchOptions,
): Promise<{ standing: Standing; timedOut: boolean }> {
  const look = async (): Promise<Standing> => readStanding(project, await currentWork(project), options);
  const { seen, timedOut } = await poll(project, options, look, isIdle);
  return { standing: seen, timedOut };
}
