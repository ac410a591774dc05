// What `pathways issue` has so that a prompt written for `ccw issue` runs unchanged.
import { unique } from '../../base/collections.ts';
import { count } from '../../base/text.ts';
import { type Command, isGroup, type Verb, verb } from '../command.ts';
import { limit } from '../common-flags.ts';
import { brief, dryRun, type Params, required, text, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { andMore, lines, table } from '../table.ts';
import { hasStatus, issueTable, statusFilter } from './backlog.ts';
import { issueFields } from './fields.ts';
import { issueId } from './input.ts';
import { briefSolution } from './solutions.ts';

const UNUSED_IN_CCW = ['type', 'phase', 'dependsOn', 'deliveryCriteria', 'pauseCriteria', 'executor', 'format'];

/** CCW has one set of flags for all its verbs, so its prompts pass these anywhere. */
export const ccwFlags: Params = {
  brief,
  force: toggle('Ignored', 'f'),
  ...Object.fromEntries(UNUSED_IN_CCW.map((name) => [name, word('VALUE', 'Ignored')])),
};

const init = verb({
  name: 'init',
  summary: 'Add a bare issue under an id of your choice',
  args: { id: required(word('ID', 'Its id')) },
  flags: {
    title: text('Its title. Default: the id'),
    description: issueFields.description,
    priority: issueFields.priority,
    force: toggle('Replace an open issue that has this id', 'f'),
    dryRun,
  },
  async run({ id, title = id, description, priority, force, dryRun }) {
    const { initIssue } = await import('../../flows/backlog/issues.ts');
    const { record } = await currentProject().store.write(
      (tables) => initIssue(tables, { id, title, description, priority }, force),
      { dryRun },
    );
    return { json: record, text: () => `${dryRun ? 'Would add' : 'Added'} ${id}.` };
  },
});

const history = verb({
  name: 'history',
  summary: 'List the completed issues, oldest first',
  flags: { limit: { ...limit, help: 'Only the latest so many' }, brief },
  run: (input) =>
    currentProject().store.read(({ issues }) => {
      const all = issues.history();
      const shown = all.slice(-(input.limit ?? all.length));
      return {
        json: shown.map(({ id, title, status, record }) =>
          input.brief
            ? {
                id,
                title,
                status,
                completed_at: record.completed_at ?? record.resolved_at ?? null,
                verified: record.verified,
              }
            : record,
        ),
        text: () => lines(issueTable(shown) || 'No issue is completed yet.', andMore(shown, all)),
      };
    }),
});

const solutions = verb({
  name: 'solutions',
  summary: 'List the bound solution of each open issue',
  flags: { status: statusFilter, limit, brief },
  run: (input) =>
    currentProject().store.read((tables) => {
      const all = unique(tables.issues.open().flatMap(({ id }) => tables.issues.byId(id) ?? []))
        .filter(hasStatus(input.status))
        .flatMap((issue) => {
          const solution = tables.solutions.boundTo(issue);
          return solution ? [{ issue, solution }] : [];
        });
      const shown = all.slice(0, input.limit);
      const rows = shown.map(({ issue, solution }) => [issue.id, solution.id, count(solution.tasks.length, 'task')]);
      return {
        json: shown.map(({ issue, solution }) => ({
          issue_id: issue.id,
          ...briefSolution(solution, true),
          priority: issue.priority,
        })),
        text: () => lines(table(rows) || 'No solution is bound.', andMore(shown, all)),
      };
    }),
});

const task = verb({
  name: 'task',
  summary: "Add a task to an issue's bound solution, or change one",
  args: { id: issueId, taskId: word('TID', 'The task to change. Without it, one is added') },
  flags: { title: text('Its title'), description: text('What to do'), status: word('S', 'Its status'), dryRun },
  async run({ id, taskId, title, description, status, dryRun }) {
    const { saveTask } = await import('../../flows/backlog/tasks.ts');
    const saved = await currentProject().store.write(
      (tables) => saveTask(tables, tables.issues.require(id), taskId, { title, description, status }),
      { dryRun },
    );
    return {
      json: { success: true, ...saved },
      text: () => `${dryRun ? 'Would save' : 'Saved'} ${saved.task_id} in ${saved.solution_id}.`,
    };
  },
});

const alwaysJson = (original: Verb): Verb => ({
  ...original,
  run: async (input) => ({ ...(await original.run({ ...input, json: true })), text: undefined }),
});

function withJsonDag(command: Command): Command {
  if (isGroup(command)) return { ...command, commands: command.commands.map(withJsonDag) };
  return command.name === 'dag' ? alwaysJson(command) : command;
}

/** `queue` is all of `pathways queue`, which CCW has below `issue`. */
export const ccwCommands = (queue: Command): Command[] => [init, history, solutions, task, withJsonDag(queue)];
