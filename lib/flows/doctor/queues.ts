import { isDeepStrictEqual } from 'node:util';
import { asObject, asTexts, type JsonObject } from '../../base/json.ts';
import { shellWord } from '../../base/text.ts';
import { kindOf } from '../../files/read.ts';
import { findCycle } from '../../planning/graph.ts';
import { workplaceOf } from '../../planning/queue/claims.ts';
import { type Item, isLive, isUnfinished, type Queue, recount, withItemChanges } from '../../planning/queue/queue.ts';
import { EARLIEST_FORMAT_FILE } from '../../store/queues.ts';
import type { Tables } from '../../store/store.ts';
import { issuesInQueues } from '../queue/manage.ts';
import { type Finding, type Place, placeOf } from './finding.ts';
import { unambiguousIssues } from './issues.ts';

const COUNTS = ['pending_count', 'executing_count', 'completed_count', 'failed_count'];
const KNOWN_STATUSES = ['active', 'paused', 'completed', 'failed', 'archived', 'merged'];

/** What a queue records twice, or in a form that only a reader's guess makes usable. */
export function* queueRecords(tables: Tables): Iterable<Finding> {
  const { queues, now } = tables;
  for (const queue of queues.all()) {
    const { id, record, items, status, issueIds } = queue;
    const file = queues.fileOf(id);
    if (file === EARLIEST_FORMAT_FILE || queue.listKey === 'items')
      yield { kind: 'queue-format', file, problem: `${id} is in an older format, which is read as it is.` };
    if (file === EARLIEST_FORMAT_FILE) continue;
    const mendable = (
      kind: string,
      problem: string,
      remedy: string,
      change: (latest: Queue) => JsonObject,
    ): Finding => ({
      kind,
      file,
      line: 1,
      problem: `${id} ${problem}.`,
      remedy,
      mend: () => queues.save(id, { ...queues.require(id).record, ...change(queues.require(id)) }),
    });
    if (record.id !== id) yield mendable('queue-id', 'has no "id"', 'Add it.', () => ({ id }));
    if (!isDeepStrictEqual(record.issue_ids, issueIds))
      yield mendable('queue-issues', 'does not list its issues', 'List them.', () => ({ issue_ids: issueIds }));
    const [stored, actual] = [asObject(record._metadata), asObject(recount(queue, now).record._metadata)];
    if (COUNTS.some((key) => key in stored && stored[key] !== actual[key]))
      yield mendable('queue-counts', 'has counts that disagree with its items', 'Count again.', () => ({}));
    const due = statusDue(queue);
    if (due)
      yield mendable('queue-status', `is ${status}, which its items belie`, `Make it ${due}.`, () => ({ status: due }));
    else if (!KNOWN_STATUSES.includes(status))
      yield { kind: 'queue-status', file, problem: `${id} has the status ${status}, and counts as live.` };
    const spelledOut = items
      .filter(
        (item) =>
          item.status === 'pending' && asTexts(item.record.depends_on).some((name) => !item.dependsOn.includes(name)),
      )
      .map((item): [string, JsonObject] => [item.id, { depends_on: item.dependsOn }]);
    if (spelledOut.length > 0) {
      yield mendable('group-dependency', 'has items that depend on groups', "Name the groups' items.", (latest) =>
        withItemChanges(latest, new Map(spelledOut)),
      );
    }
  }
}

function statusDue({ status, items }: Queue): string | undefined {
  if (status === 'completed' && items.some(isUnfinished)) return 'active';
  const isDone = items.length > 0 && items.every((item) => item.status === 'completed');
  return status === 'active' && isDone ? 'completed' : undefined;
}

export function* queueItems(tables: Tables): Iterable<Finding> {
  for (const queue of tables.queues.all().filter(isLive)) {
    const byId = new Map(queue.items.map((item) => [item.id, item]));
    const at = ({ id }: Item): Place =>
      placeOf(tables, tables.queues.fileOf(queue.id), id, ['item_id', 'id', 'queue_id']);
    const remedy = `Run pathways queue archive ${shellWord(queue.id)}, then form a new queue.`;
    for (const item of queue.items) {
      for (const problem of itemProblems(tables, item, byId))
        yield {
          kind: 'queue-item',
          ...at(item),
          problem: `${item.id} ${problem}.`,
          remedy: isUnfinished(item) ? remedy : undefined,
        };
    }
    const cycle = findCycle(queue.items.filter(isUnfinished), ({ dependsOn }) =>
      dependsOn.flatMap((id) => byId.get(id) ?? []),
    );
    if (cycle?.[0])
      yield {
        kind: 'queue-cycle',
        ...at(cycle[0]),
        problem: `These wait for each other: ${cycle.map(({ id }) => id).join(' → ')}.`,
        remedy,
      };
  }
}

function* itemProblems({ issues, solutions }: Tables, item: Item, byId: ReadonlyMap<string, Item>): Iterable<string> {
  const issue = issues.byId(item.issueId);
  if (byId.get(item.id) !== item) yield 'is the id of several items';
  if (!issue) yield `is for ${item.issueId}, which is not in the store`;
  else if (!solutions.find(item.issueId, item.solutionId)) yield `is for ${item.solutionId}, which is missing`;
  else if (issue.stage === 'completed' && isUnfinished(item)) yield `is ${item.status}, but ${issue.id} is completed`;
  for (const id of item.dependsOn) if (!byId.has(id)) yield `depends on ${id}, which is not in this queue`;
}

/** Archiving a queue removes no worktree, and nothing else leads back to them. */
export function* leftWorktrees({ queues }: Tables): Iterable<Finding> {
  for (const queue of queues.all().filter((one) => !isLive(one))) {
    for (const item of queue.items.filter(({ status }) => status !== 'completed')) {
      const workplace = workplaceOf(item);
      if (!workplace || workplace.here || !kindOf(workplace.worktree)) continue;
      const problem = `${queue.id} is ${queue.status}, and the work on ${item.id} is still in ${workplace.worktree}.`;
      yield { kind: 'left-worktree', file: queues.fileOf(queue.id), problem };
    }
  }
}

/** An issue's status repeats what its items say. */
export function* issueStatuses(tables: Tables): Iterable<Finding> {
  const { issues, queues } = tables;
  const waiting = issuesInQueues(tables);
  const items = queues
    .all()
    .filter(isLive)
    .flatMap((queue) => queue.items);
  for (const { issue, place } of unambiguousIssues(tables)) {
    const { id, stage, boundSolutionId } = issue;
    const becomes = (status: string, because: string): Finding => ({
      kind: 'issue-status',
      ...place,
      problem: `${id} is ${issue.status}, but ${because}.`,
      remedy: `Make it ${status}.`,
      mend: () => issues.update(id, { status }),
    });
    if (stage === 'planned' && waiting.has(id)) yield becomes('queued', 'it waits in a queue');
    if (stage !== 'queued' || waiting.has(id)) continue;
    const own = items.filter(({ issueId, solutionId }) => issueId === id && solutionId === boundSolutionId);
    if (own.length === 0) yield becomes(boundSolutionId ? 'planned' : 'registered', 'no queue holds it');
    else if (own.some(({ status }) => status === 'failed')) yield becomes('failed', 'its item has failed');
    else yield becomes('completed', 'its item is completed');
  }
}
