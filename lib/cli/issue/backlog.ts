import { groupBy } from '../../base/collections.ts';
import { UsageError } from '../../base/errors.ts';
import { asText, isObject } from '../../base/json.ts';
import { didYouMean } from '../../base/suggest.ts';
import { count } from '../../base/text.ts';
import { dependenciesOf, type Issue, STAGES, stageOf } from '../../planning/issue.ts';
import type { Solution } from '../../planning/solution.ts';
import { type Result, verb } from '../command.ts';
import { brief, dryRun, integer, json, text, word, words } from '../params.ts';
import { currentProject, warn } from '../project.ts';
import { fields, lines, table } from '../table.ts';
import { issueId, pipedJson } from './input.ts';

// Reading is most of what agents do, and it needs no validator.
const changes = () => import('../../flows/backlog/issues.ts');

export const statusFilter = words('A,B', 'Only issues with one of these statuses');
export const limit = integer('At most this many');

const priority = word('P', '1 (most urgent) to 5, or critical, high, medium or low');
const dependsOn = words('A,B', 'The issues that must be done first. An empty value clears them');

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
    issues.map(({ id, pid, status, priority, title }) => [
      pid && pid !== id ? `${id} (${pid})` : id,
      status,
      `P${priority}`,
      title,
    ]),
  );

function describeIssue(issue: Issue, solutions: readonly Solution[], bound?: Solution): string {
  const { id, pid, title, status, priority, tags, description } = issue;
  return lines(
    `${id} ${title}`,
    fields({ pid, status, priority, tags: tags.join(', '), 'depends on': dependenciesOf(issue).join(', ') }),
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
    title: text('Its title'),
    description: text('What is wrong, or wanted'),
    priority,
    dependsOn,
    brief,
    dryRun,
  },
  async run(input) {
    const data = input.data !== undefined ? input.data : input.title === undefined ? await pipedJson() : {};
    if (data === undefined) throw new UsageError('Give the issue as --data JSON, on standard input, or with --title.');
    const flagged = Object.entries({
      title: input.title,
      context: input.description,
      priority: input.priority,
      depends_on: input.dependsOn,
    });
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
  flags: { status: statusFilter, limit, brief },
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
      warnOfUnknownStatuses(input.status ?? [], all);
      const matching = all.filter(hasStatus(input.status));
      const shown = matching.slice(0, input.limit);
      return {
        json: { _summary: summaryOf(all), issues: shown.map(input.brief ? briefly : ({ record }) => record) },
        text: () =>
          lines(
            issueTable(shown) || 'No issues.',
            shown.length < matching.length && `… and ${matching.length - shown.length} more.`,
          ),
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
          json: queue?.record ?? { id: null, status: 'empty', issue_ids: [], solutions: [], tasks: [], conflicts: [] },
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
  args: { id: issueId },
  flags: {
    status: word('S', `One of ${STAGES.join(', ')}`),
    priority,
    title: text('Its title'),
    description: text('What is wrong, or wanted'),
    dependsOn,
    brief,
    dryRun,
  },
  async run(input) {
    const wanted = {
      status: input.status,
      priority: input.priority,
      title: input.title,
      description: input.description,
      dependsOn: input.dependsOn,
    };
    if (Object.values(wanted).every((value) => value === undefined))
      throw new UsageError('Give at least one field to change.');
    const { issue, updates } = await (await changes()).updateIssue(currentProject(), input.id, wanted, input.dryRun);
    return {
      json: { success: true, issue_id: issue.id, updates },
      text: () => `${input.dryRun ? 'Would update' : 'Updated'} ${issue.id}: ${Object.keys(updates).join(', ')}.`,
    };
  },
});
