import { hasUndeliveredWork, holdOf, integrationOf } from '../../planning/queue/claims.ts';
import { isUnfinished, type Queue } from '../../planning/queue/queue.ts';
import { explain, type State } from '../../planning/queue/schedule.ts';
import { setupLines } from '../../settings/settings.ts';
import type { Tables } from '../../store/store.ts';
import { detailOf } from '../claims/detail.ts';
import type { Project } from '../project.ts';
import { schedule } from '../queue/view.ts';
import { chooseExecutor } from './executors.ts';

const queuesToRun = ({ queues }: Tables, id?: string): Queue[] => (id ? [queues.require(id)] : queues.active());

export interface Leftovers {
  left: {
    queue_id: string;
    item_id: string;
    issue_id: string;
    title: string;
    state: State;
    why: string;
    needs_accept?: boolean;
  }[];
  /** The queues with landed work that `queue finish` has yet to deliver. */
  to_deliver: string[];
}

export function leftovers(project: Project, tables: Tables, queueId?: string): Leftovers {
  const queues = queuesToRun(tables, queueId);
  const left = queues.flatMap((queue) =>
    schedule(project, tables, queue)
      .slots.filter(({ state }) => state !== 'completed')
      .map((slot) => {
        const { id, issueId, solutionId } = slot.item;
        const isLost = isUnfinished(slot.item) && !tables.solutions.find(issueId, solutionId);
        return {
          queue_id: queue.id,
          item_id: id,
          issue_id: issueId,
          title: tables.issues.byId(issueId)?.title ?? '',
          state: isLost ? 'blocked' : slot.state,
          why: isLost ? `its solution ${solutionId} is missing` : explain(slot),
          needs_accept: holdOf(slot.item)?.assurance && true,
        };
      }),
  );
  return { left, to_deliver: queues.filter((queue) => hasUndeliveredWork(integrationOf(queue))).map(({ id }) => id) };
}

export interface PlannedItem {
  queue_id: string;
  item_id: string;
  title: string;
  /** Items start as soon as those that they wait for have landed, not batch by batch. */
  after: string[];
  setup: string[];
  executor: string[];
  reviewer?: string[];
  commands: string[];
}

/** What a run would do, with every command that it would start. */
export function planRun(
  project: Project,
  tables: Tables,
  options: { queue?: string; executor: string; reviewer?: string; model?: string },
): PlannedItem[] {
  return queuesToRun(tables, options.queue).flatMap((queue) => {
    const { slots, batches } = schedule(project, tables, queue);
    const waitsOf = new Map(slots.map(({ item, waits }) => [item, waits.map(({ on }) => on)]));
    return batches.flat().map((item) => {
      const { title, commands } = detailOf(project, tables, { queue, item });
      const argvOf = (name: string, role: 'execute' | 'review'): string[] =>
        chooseExecutor(
          project,
          name,
          { role, commands, taskCount: item.taskCount, model: name === options.executor ? options.model : undefined },
          { mustExist: false },
        ).argv;
      const agents = {
        executor: argvOf(options.executor, 'execute'),
        reviewer: options.reviewer ? argvOf(options.reviewer, 'review') : undefined,
      };
      return {
        queue_id: queue.id,
        item_id: item.id,
        title,
        after: waitsOf.get(item) ?? [],
        setup: setupLines(project.settings),
        ...agents,
        commands,
      };
    });
  });
}
