import { asNumber, asObjects, asText, type JsonObject } from '../../base/json.ts';
import { count } from '../../base/text.ts';
import { chooseQueue } from '../../flows/queue/view.ts';
import type { Item, Queue } from '../../planning/queue/queue.ts';
import { shownStatus } from '../../planning/receipt.ts';
import type { Tables } from '../../store/store.ts';
import { verb } from '../command.ts';
import { limit } from '../common-flags.ts';
import { brief } from '../params.ts';
import { currentProject } from '../project.ts';
import { andMore, lines, table } from '../table.ts';
import { NO_QUEUE, queueFlag } from './formation.ts';

const counted = ({ items }: Queue, wanted: Item['status']): number =>
  items.filter(({ status }) => status === wanted).length;

export function briefQueue(queue: Queue | undefined, most?: number): object {
  if (!queue) return { status: 'empty', message: NO_QUEUE, id: null, issue_ids: [], total: 0, items: [] };
  return {
    id: queue.id,
    issue_ids: queue.issueIds.slice(0, most),
    total: queue.items.length,
    pending: counted(queue, 'pending'),
    executing: counted(queue, 'executing'),
    completed: counted(queue, 'completed'),
    items: queue.items.slice(0, most).map((item) => ({
      item_id: item.id,
      issue_id: item.issueId,
      solution_id: item.solutionId,
      status: item.status,
      verified: item.record.verified,
      task_count: item.taskCount,
    })),
  };
}

function describeQueue(queue: Queue, { issues }: Tables, most?: number): string {
  const shown = queue.items.slice(0, most);
  return lines(
    `${queue.id} (${queue.status}): ${counted(queue, 'completed')} of ${count(queue.items.length, 'item')} completed`,
    table(
      shown.map(({ id, status, issueId, record }) => [
        id,
        shownStatus(status, record),
        issueId,
        issues.byId(issueId)?.title,
      ]),
      '  ',
    ),
    andMore(shown, queue.items),
  );
}

export const show = verb({
  name: 'show',
  summary: 'Show the items of a queue',
  flags: { queue: queueFlag, limit, brief },
  run: (input) =>
    currentProject().store.read((tables) => {
      const queue = chooseQueue(tables, input.queue);
      if (!queue) return { json: briefQueue(queue), text: () => NO_QUEUE };
      const shown = queue.items.slice(0, input.limit).map(({ record }) => record);
      return {
        json: input.brief ? briefQueue(queue, input.limit) : { id: queue.id, ...queue.record, [queue.listKey]: shown },
        text: () => describeQueue(queue, tables, input.limit),
      };
    }),
});

/** Models wrote many an index, so the queues' own files have the last word. */
function trueEntries({ queues }: Tables): JsonObject[] {
  const stored = new Map(asObjects(queues.index.queues).map((entry) => [entry.id, entry]));
  return queues.all().map((queue) => ({ ...stored.get(queue.id), ...queues.entryFor(queue) }));
}

interface BriefEntry {
  id: string;
  status?: string;
  issue_ids: unknown;
  total_solutions?: number;
  completed_solutions?: number;
}

const briefEntry = (entry: JsonObject): BriefEntry => ({
  id: asText(entry.id) ?? '',
  status: asText(entry.status),
  issue_ids: entry.issue_ids,
  total_solutions: asNumber(entry.total_solutions) ?? asNumber(entry.total_tasks),
  completed_solutions: asNumber(entry.completed_solutions) ?? asNumber(entry.completed_tasks),
});

export const list = verb({
  name: 'list',
  aliases: ['history'],
  summary: 'List the queues, newest first. The active ones have a star',
  flags: { limit, brief },
  run: (input) =>
    currentProject().store.read((tables) => {
      const { index } = tables.queues;
      const all = trueEntries(tables);
      const shown = all.slice(0, input.limit);
      const active = tables.queues.activeIds();
      const rows = shown
        .map(briefEntry)
        .map(({ id, status, total_solutions, completed_solutions }) => [
          active.includes(id) ? '*' : '',
          id,
          status,
          `${completed_solutions} of ${total_solutions} completed`,
        ]);
      return {
        json: input.brief
          ? { active_queue_id: index.active_queue_id ?? null, queues: shown.map(briefEntry) }
          : { ...index, queues: shown },
        text: () => lines(table(rows) || NO_QUEUE, andMore(shown, all)),
      };
    }),
});
