import { highest } from '../../base/collections.ts';
import { Refusal, UsageError } from '../../base/errors.ts';
import { asList, asText, asTexts } from '../../base/json.ts';
import type { Issue } from '../../planning/issue.ts';
import type { Solution } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import { bindSolution } from './solutions.ts';

interface TaskFields {
  title?: string;
  description?: string;
  status?: string;
}

/** Changes a task of the bound solution or, without `taskId`, adds one. */
export function saveTask(
  tables: Tables,
  issue: Issue,
  taskId: string | undefined,
  fields: TaskFields,
): { issue_id: string; solution_id: string; task_id: string } {
  const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  if ((!taskId || fields.title !== undefined) && !fields.title?.trim())
    throw new UsageError('A task needs a --title that is not empty.');
  if (Object.keys(given).length === 0) throw new UsageError('Give --title, --description or --status.');

  const solution = tables.solutions.boundTo(issue) ?? startSolution(tables, issue);
  const ids = asTexts(solution.tasks.map(({ id }) => id));
  const old = taskId ? solution.tasks.find(({ id }) => asText(id)?.toLowerCase() === taskId.toLowerCase()) : undefined;
  if (taskId && !old) {
    throw new Refusal(`${issue.id} has no task ${taskId}.`, {
      items: ids,
      next: 'Name a task of its bound solution, or leave the id out to add one.',
    });
  }
  const numbers = ids.map((id) => Number(/\d{1,6}$/.exec(id) ?? 0));
  const id = asText(old?.id) ?? `T${highest(numbers, solution.tasks.length) + 1}`;
  const stored = asList(solution.record.tasks);
  const tasks = old
    ? stored.map((task) => (task === old ? { ...old, ...given } : task))
    : [...stored, { id, ...given, depends_on: [] }];
  tables.solutions.update(issue.id, solution.id, { tasks });
  return { issue_id: issue.id, solution_id: solution.id, task_id: id };
}

/** It grows a task at a time, so it cannot pass the checks that a whole plan gets. */
function startSolution(tables: Tables, issue: Issue): Solution {
  const id = tables.solutions.nextId(issue.id);
  tables.solutions.add(issue.id, { id, tasks: [], is_bound: false, created_at: tables.now });
  return bindSolution(tables, issue, id);
}
