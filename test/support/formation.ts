import { NOTHING_KNOWN } from '../../lib/planning/footprint/overlap.ts';
import { formQueues } from '../../lib/planning/queue/formation.ts';
import { toQueue } from '../../lib/planning/queue/queue.ts';
import { scheduleOf } from '../../lib/planning/queue/schedule.ts';
import { footprintOf } from '../../lib/planning/solution.ts';

/** Forms queues from plans by issue id. Each sets `files` and whichever fields of a candidate matter to the test. */
export function form(plans, queueCount = 1) {
  const candidates = Object.entries(plans).map(([issueId, { files = [], ...fields }]) => ({
    issueId,
    solutionId: `SOL-${issueId}-1`,
    priority: 3,
    createdAt: 0,
    dependsOn: [],
    taskCount: 1,
    footprint: footprintOf({ tasks: [{ files }] }, '/repo'),
    ...fields,
  }));
  return formQueues(candidates, NOTHING_KNOWN, queueCount);
}

/** The schedule of a formed queue whose items have these statuses, by issue id. */
export function scheduleWith(content, statuses = {}) {
  const solutions = content.solutions.map((item) => ({ ...item, status: statuses[item.issue_id] ?? 'pending' }));
  return scheduleOf(toQueue({ ...content, solutions, _metadata: { formed_by: 'pathways' } }, 'Q'), NOTHING_KNOWN);
}
