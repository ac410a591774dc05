import { groupBy } from '../../base/collections.ts';
import { UsageError } from '../../base/errors.ts';
import { asText, isObject } from '../../base/json.ts';
import { didYouMean } from '../../base/suggest.ts';
import { count } from '../../base/text.ts';
import { dependenciesOf, type Issue, STAGES, stageOf } from '../../planning/issue.ts';
import { shownStatus } from '../../planning/receipt.ts';
import type { Solution } from '../../planning/solution.ts';
import { type Result, verb } from '../command.ts';
import { limit } from '../common-flags.ts';
import { brief, dryRun, json, toggle, word, words } from '../params.ts';
import { currentProject, warn } from '../project.ts';
import { NO_QUEUE } from '../queue/formation.ts';
import { briefQueue } from '../queue/overview.ts';
import { andMore, fields, lines, table } from '../table.ts';
import { changesFrom, issueFields } from './fields.ts';
import { pipedJson } from './input.ts';

// Reading is most of what agents do, and it needs no validator.
const changes = () => import('../../flows/backlog/issues.ts');

export const statusFilter = words('A,B', 'Only issues with one of these statuses');

export const hasStatus =
  (wanted: readonly string[] | undefined) =>
  (issue: Issue): boolean =>
    !wanted ||
    wanted.some((word) => word === issue.status || (issue.stage !== undefined && stageOf(word) === issue.stage));

/** Not a refusal, since other tools store statuses of their own. */
function warnOfUnknownStatuses(wanted: readonly string[], issues: readonly Issue[]): void {
  for (const word of wanted) {
    if (!stageOf(word) && !issues.some(({ status }) => status === word))
      warn(`${word} is not a known status.${didYouMean(word, STAGES)}`);
  }
}

const briefly = ({ id, pid, title, status, priority, tags, boundSolutionId }: Issue): object => ({
  id,
  pid,
  title,
  status,
  priority,
  tags,
  bound_solution_id: boundSolutionId ?? null,
});

function summaryOf(issues: readonly Issue[]): object {
  const counts = [...groupBy(issues, ({ status }) => status)].map(([status, members]) => [status, members.length]);
  return { total: issues.length, by_status: Object.fromEntries(counts) };
}

export const issueTable = (issues: readonly Issue[]): string =>
  table(
    issues.map(({ id, pid, status, priority, title, record }) => [
      pid && pid !== id ? `${id} (${pid})` : id,
      shownStatus(status, record),
      `P${priority}`,
      title,
    ]),
  );

function describeIssue(issue: Issue, solutions: readonly Solution[], bound?: Solution): string {
  const { id, pid, title, status, priority, tags, description } = issue;
  return lines(
    `${id} ${title}`,
    fields({
      pid,
      status: shownStatus(status, issue.record),
      priority,
      tags: tags.join(', '),
      'depends on': dependenciesOf(issue).join(', '),
    }),
    description && `\n${description.trimEnd()}`,
    solutions.length > 0 &&
      `\nSolutions:\n${table(
        solutions.map((solution) => [
          solution.id,
          count(solution.tasks.length, 'task'),
          solution.id === bound?.id ? 'bound' : '',
        ]),
        '  ',
      )}`,
    bound &&
      `\nTasks:\n${table(
        bound.tasks.map((task) => [asText(task.id), asText(task.status), asText(task.title)]),
        '  ',
      )}`,
  );
}

export const create = verb({
  name: 'create',
  summary: 'Add an issue to the store, and print it as JSON',
  details: 'Takes JSON from --data or standard input, and keeps every key of it. The other flags set single fields.',
  flags: {
    data: json('The issue'),
    ...issueFields,
    brief,
    dryRun,
  },
  async run(input) {
    const data = input.data !== undefined ? input.data : input.title === undefined ? await pipedJson() : {};
    if (data === undefined) throw new UsageError('Give the issue as --data JSON, on standard input, or with --title.');
    const { description, dependsOn, ...plain } = changesFrom(input);
    const flagged = Object.entries({ ...plain, context: description, depends_on: dependsOn });
    const record = isObject(data)
      ? { ...data, ...Object.fromEntries(flagged.filter(([, value]) => value !== undefined)) }
      : data;
    const issue = await (await changes()).createIssue(currentProject(), record, input.dryRun);
    return { json: input.brief ? briefly(issue) : issue.record };
  },
});

export const list = verb({
  name: 'list',
  summary: 'List the open issues, or the tasks of one',
  args: { id: word('ID', 'An issue whose bound solution to show') },
  flags: {
    status: statusFilter,
    tag: words('A,B', 'Only issues with all of these tags'),
    tags: words('A,B', 'The same as --tag'),
    limit,
    brief,
  },
  run: (input) =>
    currentProject().store.read(({ issues, solutions }): Result => {
      const all = issues.open();
      if (input.id) {
        const issue = issues.require(input.id);
        const bound = solutions.boundTo(issue);
        const tasks = bound?.tasks ?? [];
        const whole = { issue: issue.record, solution: bound?.record, tasks };
        const short = { issue: briefly(issue), tasks: tasks.map(({ id, title, status }) => ({ id, title, status })) };
        return {
          json: { _summary: summaryOf(all), ...(input.brief ? short : whole) },
          text: () => describeIssue(issue, [], bound),
        };
      }
      // Completing an issue moves it to the history.
      const asksForCompleted = input.status?.some((word) => stageOf(word) === 'completed');
      const candidates = asksForCompleted ? issues.all() : all;
      warnOfUnknownStatuses(input.status ?? [], candidates);
      const tags = [...(input.tag ?? []), ...(input.tags ?? [])];
      const matching = candidates
        .filter(hasStatus(input.status))
        .filter((issue) => tags.every((tag) => issue.tags.includes(tag)));
      const shown = matching.slice(0, input.limit);
      return {
        json: { _summary: summaryOf(all), issues: shown.map(input.brief ? briefly : ({ record }) => record) },
        text: () => lines(issueTable(shown) || 'No issues.', andMore(shown, matching)),
      };
    }),
});

export const status = verb({
  name: 'status',
  summary: 'Show an issue with its solutions, or the current queue',
  args: { id: word('ID', "An issue's id or PID, open or in history") },
  flags: { brief },
  run: (input) =>
    currentProject().store.read(({ issues, solutions, queues }): Result => {
      if (!input.id) {
        const queue = queues.current();
        const done = queue?.items.filter((item) => item.status === 'completed').length;
        return {
          json: input.brief
            ? briefQueue(queue)
            : (queue?.record ?? { id: null, status: 'empty', issue_ids: [], solutions: [], tasks: [], conflicts: [] }),
          text: () =>
            lines(
              `${count(issues.open().length, 'open issue')}.`,
              queue ? `${queue.id}: ${done} of ${count(queue.items.length, 'item')} completed.` : 'No queue.',
            ),
        };
      }
      const issue = issues.require(input.id);
      const [all, bound] = [solutions.of(issue.id), solutions.boundTo(issue)];
      const whole = { issue: issue.record, solutions: all.map(({ record }) => record), bound: bound?.record };
      const short = {
        issue: briefly(issue),
        solutions: all.map(({ id }) => ({ id })),
        bound: bound && { id: bound.id },
      };
      return { json: input.brief ? short : whole, text: () => describeIssue(issue, all, bound) };
    }),
});

export const update = verb({
  name: 'update',
  summary: "Change an issue's fields",
  args: { id: word('ID', "An issue's id or PID. With --from-queue: a queue, by default the current one") },
  flags: {
    ...issueFields,
    fromQueue: toggle('Mark the issues that wait in a queue as queued'),
    brief,
    dryRun,
  },
  async run(input) {
    const wanted = changesFrom(input);
    const hasChanges = Object.values(wanted).some((value) => value !== undefined);
    if (input.fromQueue && hasChanges) throw new UsageError('Give --from-queue or fields to change, not both.');
    if (input.fromQueue) return updateFromQueue(input.id, input.dryRun);
    if (!input.id) throw new UsageError("Missing <id>: An issue's id or PID.");
    if (!hasChanges) throw new UsageError('Give at least one field to change.');
    const { issue, updates } = await (await changes()).updateIssue(currentProject(), input.id, wanted, input.dryRun);
    return {
      json: { success: true, issue_id: issue.id, updates },
      text: () => `${input.dryRun ? 'Would update' : 'Updated'} ${issue.id}: ${Object.keys(updates).join(', ')}.`,
    };
  },
});

async function updateFromQueue(queueId: string | undefined, dryRun: boolean): Promise<Result> {
  const { markQueued } = await import('../../flows/queue/manage.ts');
  const marked = await currentProject().store.write((tables) => markQueued(tables, queueId), { dryRun });
  if (!marked) return { json: { success: false, message: NO_QUEUE, queued: [], unplanned: [] }, text: () => NO_QUEUE };
  const { queue_id, queued, unplanned } = marked;
  return {
    json: {
      success: true,
      queue_id,
      queued,
      queued_count: queued.length,
      unplanned,
      unplanned_count: unplanned.length,
    },
    text: () =>
      lines(
        `${dryRun ? 'Would mark' : 'Marked'} ${count(queued.length, 'issue')} of ${queue_id} as queued.`,
        unplanned.length > 0 && `Planned, but not in it: ${unplanned.join(', ')}`,
      ),
  };
}
