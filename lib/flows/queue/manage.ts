import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { hasUndeliveredWork, integrationOf, workplaceOf } from '../../planning/queue/claims.ts';
import { isLive, isUnfinished, type Queue } from '../../planning/queue/queue.ts';
import type { Tables } from '../../store/store.ts';

export function requireLive({ queues }: Tables, id: string): Queue {
  const queue = queues.require(id);
  if (isLive(queue)) return queue;
  throw new Refusal(`${queue.id} is ${queue.status}, and hands out no more work.`, {
    next: 'Queue its issues anew with: pathways queue add ID',
  });
}

export function refuseWhileExecuting({ id, items }: Queue, next: string): void {
  const executing = items.filter(({ status }) => status === 'executing');
  if (executing.length === 0) return;
  throw new Refusal(`${id} has work under way.`, {
    items: executing.map((item) => `${item.id}  ${item.issueId}`),
    next,
  });
}

/** The issues that a live queue has still to do. */
export const issuesInQueues = ({ queues }: Tables): Set<string> =>
  new Set(
    queues
      .all()
      .filter(isLive)
      .flatMap(({ items }) => items.filter((item) => isUnfinished(item) || item.status === 'blocked'))
      .map(({ issueId }) => issueId),
  );

/** Returns the ids of those that were not queued, or further on, before. */
export function setQueued({ issues }: Tables, issueIds: readonly string[]): string[] {
  const behind = unique(issueIds)
    .flatMap((id) => issues.byId(id) ?? [])
    .filter(({ stage }) => stage !== 'queued' && stage !== 'executing' && stage !== 'completed');
  return behind.map(({ id }) => issues.update(id, { status: 'queued' }).id);
}

/** Brings the issues in step with a queue that a prompt wrote. `unplanned` is CCW's word for planned and left out. */
export function markQueued(
  tables: Tables,
  id?: string,
): { queue_id: string; queued: string[]; unplanned: string[] } | undefined {
  const queue = id ? requireLive(tables, id) : tables.queues.current();
  if (!queue || !isLive(queue)) return undefined;
  const queued = setQueued(
    tables,
    queue.items.filter(isUnfinished).map(({ issueId }) => issueId),
  );
  const unplanned = tables.issues
    .open()
    .filter(({ id, stage, boundSolutionId }) => stage === 'planned' && boundSolutionId && !queue.issueIds.includes(id));
  return { queue_id: queue.id, queued, unplanned: unplanned.map((issue) => issue.id) };
}

export function activateQueues(tables: Tables, ids: readonly string[]): string[] {
  const live = unique(ids.map((id) => requireLive(tables, id).id));
  tables.queues.activate(live);
  return live;
}

export function setQueuePriority({ queues }: Tables, id: string, priority: number): void {
  const queue = queues.require(id);
  queues.updateEntry(queue.id, { ...queues.entryFor(queue), priority });
}

interface Retired {
  queue_id: string;
  /** The issues that are planned again. */
  returned: string[];
  /** Those of its unfinished items, which stay with their work. */
  worktrees: string[];
  /** Where the file of a deleted queue is kept, relative to the store. */
  copy?: string;
}

export function retireQueue(tables: Tables, queue: Queue, how: 'archive' | 'delete', force: boolean): Retired {
  const { issues, queues } = tables;
  if (!force && isLive(queue)) refuseWhileExecuting(queue, `Let it finish, or ${how} the queue anyway with --force.`);
  if (!force && how === 'delete' && hasUndeliveredWork(integrationOf(queue)) && !integrationOf(queue)?.pull_request) {
    throw new Refusal(`${queue.id} has landed work that is not delivered.`, {
      next: `Deliver it with \`pathways queue finish ${queue.id} --partial\`, or delete the queue anyway with --force.`,
    });
  }
  const unlanded = queue.items
    .filter(({ status }) => status !== 'completed')
    .flatMap((item) => workplaceOf(item) ?? []);
  const worktrees = unlanded.filter(({ here }) => !here).map(({ worktree }) => worktree);
  queues.deactivate(queue.id);
  const copy = how === 'delete' ? queues.remove(queue.id) : undefined;
  if (!isLive(queue)) return { queue_id: queue.id, returned: [], worktrees, copy };
  if (how === 'archive') queues.save(queue.id, { ...queue.record, status: 'archived' });

  const elsewhere = issuesInQueues(tables);
  const returned = unique(queue.items.filter(({ status }) => status !== 'completed').map(({ issueId }) => issueId))
    .flatMap((id) => (elsewhere.has(id) ? [] : (issues.byId(id) ?? [])))
    .filter(({ stage }) => stage === 'queued' || stage === 'executing' || stage === 'failed')
    .map(({ id }) => issues.update(id, { status: 'planned', queued_at: undefined }).id);
  return { queue_id: queue.id, returned, worktrees, copy };
}
