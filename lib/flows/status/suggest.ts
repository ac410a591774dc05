import { isQueueBranch } from '../../documents/names/branch-rule.ts';
import type { Overview } from './overview.ts';

/** The one thing to do next, for someone who stands in `checkout`. */
export function suggest(
  checkout: string,
  { issues, branches, queues }: Pick<Overview, 'issues' | 'branches' | 'queues'>,
): Overview['next'] {
  const merged = branches.find(({ pull }) => pull?.state === 'merged');
  if (merged) return { reason: `${merged.branch} is merged.`, command: 'pathways clean' };
  // A queue's branches are moved on by the queue's commands, not by those of a pull request.
  const work = branches.filter(({ branch }) => !isQueueBranch(branch));
  const here = work.find(({ worktree }) => worktree === checkout);
  if (here) return { reason: `You are on ${here.branch}.`, command: 'pathways pr status' };
  const forQueues = suggestForQueues({ issues, queues });
  if (forQueues) return forQueues;
  if (work.length > 0) return { reason: 'Work is under way. Ask in its worktree.', command: 'pathways pr status' };
  if (issues.some(({ state }) => state === 'planned'))
    return { reason: 'Planned work is not queued yet.', command: 'pathways queue form' };
  if (issues.length > 0) return { reason: 'No work is under way.', command: 'pathways start <issue>' };
  return { reason: 'Nothing is open.', command: 'pathways start "<what to do>"' };
}

function suggestForQueues({ issues, queues }: Pick<Overview, 'issues' | 'queues'>): Overview['next'] | undefined {
  const items = queues.flatMap((queue) => queue.items.map((item) => ({ ...item, address: `${queue.id}:${item.id}` })));
  const stateOf = new Map(issues.map(({ id, state }) => [id, state]));
  const failed = items.find(({ state, issue_id }) => state === 'failed' && stateOf.has(issue_id));
  if (failed && stateOf.get(failed.issue_id) === 'planned')
    return { reason: `${failed.id} has a new plan.`, command: `pathways queue retry ${failed.address}` };
  if (failed) return { reason: `${failed.id} has failed.`, command: 'pathways queue dag' };
  if (items.some(({ state }) => state === 'ready'))
    return { reason: 'The queue has work that is ready.', command: 'pathways queue next' };
  if (items.some(({ state }) => state === 'executing'))
    return { reason: 'The queue is being worked.', command: 'pathways queue dag' };
  const landed = queues.find(({ undelivered }) => undelivered);
  return landed && { reason: 'Landed work waits to be delivered.', command: `pathways queue finish ${landed.id}` };
}
