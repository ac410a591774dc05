import { sum } from '../../base/collections.ts';
import { headIn } from '../../git/layout.ts';
import { formQueues, type QueueContent } from '../../planning/queue/formation.ts';
import { isUnfinished } from '../../planning/queue/queue.ts';
import { validate } from '../../schemas/validate.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { currentBlockers, noteBlockers } from '../thread/blockers.ts';
import { kindsIn, type Selection, selectCandidates } from './candidates.ts';
import { dependencyCheck } from './reach.ts';

export interface Summary {
  queue_id: string | null;
  total_solutions: number;
  total_tasks: number;
  execution_groups: { id: string; type: string; count: number }[];
  conflicts_resolved: number;
  issues_queued: string[];
}

/** The totals cover all queues that were formed; `queue_id` and the groups are those of the first. */
export interface Formed extends Summary {
  queues: Summary[];
  left_out: Selection['leftOut'];
  warnings: string[];
}

export async function formQueue(
  project: Project,
  options: { issues?: string[]; queues?: number; dryRun: boolean },
): Promise<Formed> {
  const blockers = await currentBlockers(project, options.issues);
  const check = await dependencyCheck(project, options.issues);
  const formed = await project.store.write((tables): Formed => {
    noteBlockers(tables, blockers);
    const { candidates, leftOut, warnings } = selectCandidates(tables, project, options.issues, check);
    const queues = saveQueues(project, tables, formQueues(candidates, kindsIn(project), options.queues));
    return {
      queue_id: queues[0]?.queue_id ?? null,
      total_solutions: sum(queues.map((queue) => queue.total_solutions)),
      total_tasks: sum(queues.map((queue) => queue.total_tasks)),
      execution_groups: queues[0]?.execution_groups ?? [],
      conflicts_resolved: sum(queues.map((queue) => queue.conflicts_resolved)),
      issues_queued: queues.flatMap((queue) => queue.issues_queued),
      queues,
      left_out: leftOut,
      warnings,
    };
  }, options);
  formed.warnings.forEach(project.warn);
  return formed;
}

export function saveQueues(
  project: Project,
  { queues, issues, now }: Tables,
  contents: readonly QueueContent[],
): Summary[] {
  if (contents.length === 0) return [];
  const stem = queues.nextId();
  // Work that is still waiting in an earlier queue must not drop out of sight.
  const stillOpen = queues
    .active()
    .filter(({ items }) => items.some(isUnfinished))
    .map(({ id }) => id);
  const ids = contents.map((_, index) => (contents.length > 1 ? `${stem}-${index + 1}` : stem));
  const summaries = contents.map((content, index) => {
    const id = ids[index] ?? stem;
    const record = {
      id,
      status: 'active',
      created_at: now,
      formed_on: project.isRepository ? headIn(project.layout) : undefined,
      ...content,
      _metadata: { version: '2.1', formed_by: 'pathways' },
    };
    queues.save(id, validate('queue', record, `The queue ${id}`));
    for (const issueId of content.issue_ids) issues.update(issueId, { status: 'queued' });
    return summarise(id, content);
  });
  queues.activate([...ids, ...stillOpen]);
  return summaries;
}

function summarise(id: string, { solutions, execution_groups, conflicts, issue_ids }: QueueContent): Summary {
  return {
    queue_id: id,
    total_solutions: solutions.length,
    total_tasks: sum(solutions.map(({ task_count }) => task_count)),
    execution_groups: execution_groups.map((group) => ({
      id: group.id,
      type: group.type,
      count: group.solution_count,
    })),
    conflicts_resolved: conflicts.length,
    issues_queued: issue_ids,
  };
}
