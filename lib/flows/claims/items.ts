import { Refusal } from '../../base/errors.ts';
import { asText, type JsonObject } from '../../base/json.ts';
import { sameButForCase } from '../../base/text.ts';
import { hasEnded } from '../../files/process-tag.ts';
import { type Claim, claimOf, DEFAULT_WORKER, ownerOf } from '../../planning/queue/claims.ts';
import { type Item, isLive, isUnfinished, type Queue, withItemChanges } from '../../planning/queue/queue.ts';
import type { Solution } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';

export interface Found {
  queue: Queue;
  item: Item;
}

/** Which item a verb is about, and who is asking. */
export interface Address {
  /** `S-1`, or `<queue id>:S-1`. */
  item: string;
  queue?: string;
  worker?: string;
}

/** Item ids repeat between queues. Without a queue, the active ones are searched first, and the asker's own claim wins. */
export function findItem({ queues }: Tables, { item: name, queue: named, worker = DEFAULT_WORKER }: Address): Found {
  const [, prefix, id = ''] = /^(?:(.+):)?([^:]*)$/s.exec(name) ?? [];
  const queueId = named ?? prefix;
  const among = (some: Queue[]): Found[] =>
    some.flatMap((queue) => queue.items.filter((item) => sameButForCase(item.id, id)).map((item) => ({ queue, item })));
  const active = among(queueId ? [queues.require(queueId)] : queues.active());
  const own = active.filter(({ item }) => ownerOf(item) === worker);
  const open = active.filter(({ item }) => item.status !== 'completed');
  const matches =
    [own, open, active.slice(0, 1)].find((some) => some.length > 0) ?? (queueId ? [] : among(queues.all()).slice(0, 1));
  if (matches[0] && matches.length === 1) return matches[0];
  if (matches.length > 1)
    throw new Refusal(`${id} is an item of several active queues.`, {
      items: matches.map(({ queue, item }) => `${queue.id}:${item.id}  ${item.issueId}`),
      next: 'Name one of these.',
    });
  throw new Refusal(`There is no item ${id}${queueId ? ` in ${queueId}` : ''}.`, {
    next: 'List the items with: pathways queue dag',
  });
}

/** In a queue of single tasks, the solution holds just the item's own. */
export function solutionOf({ solutions }: Tables, { id, issueId, solutionId, taskId }: Item): Solution {
  const solution = solutions.find(issueId, solutionId);
  if (!solution)
    throw new Refusal(`The solution ${solutionId} of ${id} is missing.`, {
      next: `See what is wrong with \`pathways doctor\`, or give the item up with: pathways queue fail ${id} --reason "no solution"`,
    });
  return { ...solution, tasks: solution.tasks.filter((task) => !taskId || task.id === taskId) };
}

/** Sets keys on an item, and on its queue, whose status follows from its items. */
export function changeItem(
  { queues, now }: Tables,
  { queue, item }: Found,
  changes: JsonObject,
  queueChanges: JsonObject = {},
): Found {
  const current = queues.require(queue.id);
  const record = { ...withItemChanges(current, new Map([[item.id, changes]])), ...queueChanges };
  const statusNow = (changes.status ?? current.items.find(({ id }) => id === item.id)?.status) as Item['status'];
  const items = current.items.map((other) => (other.id === item.id ? { ...other, status: statusNow } : other));
  const keepsStatus = !isLive(current) || current.status === 'paused';
  const status = keepsStatus ? current.status : statusFrom(items);
  const saved = queues.save(queue.id, {
    ...record,
    status,
    completed_at: status === 'completed' ? (asText(current.record.completed_at) ?? now) : undefined,
  });
  return { queue: saved, item: saved.items.find(({ id }) => id === item.id) ?? item };
}

export function changeIssue({ issues }: Tables, { issueId }: Item, changes: JsonObject): void {
  if (issues.byId(issueId)) issues.update(issueId, changes);
}

export const leaseFrom = ({ settings }: Project, now: string, extraMinutes = 0): string =>
  new Date(Date.parse(now) + (settings.limits.lease_minutes + extraMinutes) * 60_000).toISOString();

export const hasLapsed = (claim: Claim | undefined, now: string): boolean =>
  claim !== undefined && (claim.lease_until < now || (claim.process !== undefined && hasEnded(claim.process)));

/** A lease that has run out still counts until someone takes over. */
export function refuseOthers({ item }: Found, worker = DEFAULT_WORKER): void {
  const owner = ownerOf(item);
  if (owner === undefined || owner === worker) return;
  throw new Refusal(
    `${item.id} is claimed by ${owner}${claimOf(item) ? `, since ${claimOf(item)?.claimed_at}` : ''}, not by ${worker}. Nothing was changed.`,
    {
      next: `If that is you, pass --worker ${owner}. If your claim was taken over, stop working on it, and get another with: pathways queue next --worker ${worker}`,
    },
  );
}

function statusFrom(items: Queue['items']): 'active' | 'completed' | 'failed' {
  if (items.some((item) => isUnfinished(item) || item.status === 'blocked')) return 'active';
  return items.every(({ status }) => status === 'completed') ? 'completed' : 'failed';
}
