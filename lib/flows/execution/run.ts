import { setTimeout as sleep } from 'node:timers/promises';
import { asRefusal } from '../../base/errors.ts';
import { firstLine, shortHash } from '../../base/text.ts';
import { processTag } from '../../files/process-tag.ts';
import { claimOf } from '../../planning/queue/claims.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Assurance } from '../../proof/proof.ts';
import { assuranceIn, gradeLabel } from '../../proof/wording.ts';
import { stopAllJobs } from '../../system/supervise.ts';
import { type Claimed, claimItem } from '../claims/claim.ts';
import { failItem, releaseItem } from '../claims/failure.ts';
import { changeItem, findItem, leaseFrom } from '../claims/items.ts';
import { assignmentFor } from '../claims/next.ts';
import type { Project } from '../project.ts';
import { type Ending, workOn } from './attempt.ts';
import { chooseExecutor } from './executors.ts';

interface RunOptions {
  queue?: string;
  parallel: number;
  executor: string;
  reviewer?: string;
  timeLimitMs: number;
  /** Stops the run: children are ended, and their items released with their work. */
  signal: AbortSignal;
  onProgress(event: Progress): void;
}

export interface Progress {
  item: string;
  title: string;
  phase: string;
  hasEnded: boolean;
}

export interface ItemResult extends Partial<Assurance> {
  queue_id: string;
  item_id: string;
  issue_id: string;
  title: string;
  status: 'completed' | 'failed' | 'released';
  commit?: string;
  receipt?: Receipt;
  reason?: string;
  rescue_ref?: string;
}

/** How often to look for items that someone else added or freed, while a worker is idle. */
const LOOK_AGAIN_MS = 1000;

/** Works the queue until nothing is left that can start. An item starts as soon as it is ready and a worker is free. */
export async function runQueue(project: Project, options: RunOptions): Promise<ItemResult[]> {
  const { signal, parallel, executor, reviewer } = options;
  for (const name of [executor, reviewer ?? executor])
    chooseExecutor(project, name, { role: 'execute', taskCount: 1, commands: [] });
  signal.addEventListener('abort', stopAllJobs);
  const process = processTag();
  const running = new Map<string, Promise<void>>();
  const results: ItemResult[] = [];
  const idleWorker = (): string | undefined =>
    Array.from(
      { length: Math.min(parallel, running.size + 1) },
      (_, index) => `run-${process.split('-')[1]}-${index + 1}`,
    ).find((name) => !running.has(name));

  try {
    while (!signal.aborted) {
      const [worker, endedBefore] = [idleWorker(), results.length];
      const claimed = worker && (await claimItem(project, { queue: options.queue, worker, process }));
      if (worker && claimed && 'item' in claimed) {
        const work = carryOut(project, claimed, options).then((result) => {
          results.push(result);
          running.delete(worker);
        });
        running.set(worker, work);
      } else if (results.length === endedBefore) {
        if (running.size === 0) break;
        await Promise.race([...running.values(), ...(worker ? [sleep(LOOK_AGAIN_MS, undefined, { ref: false })] : [])]);
      }
    }
  } finally {
    await Promise.all(running.values());
  }
  return results;
}

async function carryOut(project: Project, claimed: Claimed, options: RunOptions): Promise<ItemResult> {
  const { store, settings } = project;
  const { queue_id, item_id, issue_id, title } = claimed.detail;
  const address = { queue: queue_id, item: item_id, worker: claimed.worker };
  const report = (phase: string, hasEnded = false): void =>
    options.onProgress({ item: item_id, title, phase, hasEnded });
  const renew = (): void => {
    const extend = store.write((tables) => {
      const found = findItem(tables, address);
      const claim = claimOf(found.item);
      if (claim?.worker === claimed.worker)
        changeItem(tables, found, { claim: { ...claim, lease_until: leaseFrom(project, tables.now) } });
    });
    extend.catch((error) => project.warn(asRefusal(error).message));
  };
  const renewal = setInterval(renew, (settings.limits.lease_minutes * 60_000) / 3).unref();
  let ending: Ending;
  try {
    ending = await workOn(project, await assignmentFor(project, claimed), { ...options, report });
  } catch (error) {
    ending = { errorType: 'execution_error', reason: asRefusal(error).toString() };
  }
  clearInterval(renewal);

  const ids = { queue_id, item_id, issue_id, title };
  if (!('reason' in ending)) {
    const { receipt, rescue } = ending;
    report(`landed as ${receipt && shortHash(receipt.commit)}, ${gradeLabel(assuranceIn(receipt))}`, true);
    return {
      ...ids,
      status: 'completed',
      ...assuranceIn(receipt),
      commit: receipt?.commit,
      receipt,
      rescue_ref: rescue,
    };
  }
  const { reason, errorType } = ending;
  const isStopped = options.signal.aborted;
  await store
    .write((tables) =>
      isStopped ? releaseItem(tables, address) : failItem(project, tables, address, reason, errorType),
    )
    .catch((error) => project.warn(asRefusal(error).message));
  report(isStopped ? 'stopped, with its work kept' : `failed: ${firstLine(reason)}`, true);
  return isStopped ? { ...ids, status: 'released' } : { ...ids, status: 'failed', reason };
}
