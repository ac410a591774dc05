import { setTimeout as sleep } from 'node:timers/promises';
import { failedAs } from '../../github/client/failures.ts';
import type { Project } from '../project.ts';
import { currentWork } from '../work/current.ts';
import { readStanding, type Standing, type StandingOptions } from './standing.ts';

interface WatchOptions extends StandingOptions {
  timeoutMs: number;
  intervalMs: number;
}

/** A required check that is late may still come, so it is worth the wait though the user may have to start it. */
const isWaiting = ({ next }: Standing): boolean => next.actor === 'nobody' || next.action === 'missing-checks';

/** Looks again and again until there is something to do or the time is up. It outlasts an outage of GitHub. */
export async function watch(
  project: Project,
  options: WatchOptions,
): Promise<{ standing: Standing; timedOut: boolean }> {
  const deadline = Date.now() + options.timeoutMs;
  const look = async (): Promise<Standing> => readStanding(project, await currentWork(project), options);
  let standing = await look();
  while (isWaiting(standing) && Date.now() < deadline) {
    await sleep(Math.max(0, Math.min(options.intervalMs, deadline - Date.now())));
    try {
      standing = await look();
    } catch (error) {
      if (!failedAs(error, 'unreachable', 'unknown-outcome', 'rate-limit') || Date.now() >= deadline) throw error;
      project.warn(`${error.message} Still watching.`);
    }
  }
  return { standing, timedOut: isWaiting(standing) };
}
