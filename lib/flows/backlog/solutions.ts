import { Refusal } from '../../base/errors.ts';
import { isObject } from '../../base/json.ts';
import type { Issue } from '../../planning/issue.ts';
import type { Solution } from '../../planning/solution.ts';
import { validate } from '../../schemas/validate.ts';
import type { Tables } from '../../store/store.ts';

/** Registers a solution, unbound. */
export function addSolution({ solutions, now }: Tables, issue: Issue, input: unknown): Solution {
  const numbered = (tasks: unknown): unknown =>
    Array.isArray(tasks)
      ? tasks.map((task, index) => (isObject(task) ? { id: `T${index + 1}`, ...task } : task))
      : tasks;
  const filled = isObject(input)
    ? { id: solutions.nextId(issue.id), created_at: now, ...input, tasks: numbered(input.tasks), is_bound: false }
    : input;
  const record = validate('solution', filled, 'The solution');
  if (solutions.usedIds(issue.id).includes(record.id)) {
    throw new Refusal(`${issue.id} has a solution ${record.id} already.`, { next: 'Leave out "id" to get a new one.' });
  }
  return solutions.add(issue.id, record);
}

export function bindSolution({ issues, solutions }: Tables, issue: Issue, solutionId: string): Solution {
  const solution = solutions.find(issue.id, solutionId);
  if (!solution) {
    const known = solutions.of(issue.id).map(({ id }) => id);
    throw new Refusal(`${issue.id} has no solution ${solutionId}.`, {
      items: known,
      next:
        known.length > 0
          ? 'Name one of these.'
          : `Register one with: pathways issue solution ${issue.id} --data-file F`,
    });
  }
  const isUnderWay = issue.stage === 'queued' || issue.stage === 'executing' || issue.stage === 'completed';
  if (isUnderWay && issue.boundSolutionId === solution.id) return solution;
  if (isUnderWay) {
    throw new Refusal(`${issue.id} is ${issue.status}, so its solution cannot change.`, {
      next: `To plan it anew, first run: pathways issue update ${issue.id} --status planning`,
    });
  }
  solutions.markBound(issue.id, solution.id);
  issues.update(issue.id, { bound_solution_id: solution.id, status: 'planned' });
  return solution;
}
