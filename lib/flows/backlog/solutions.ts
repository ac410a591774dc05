import { Refusal } from '../../base/errors.ts';
import { asList, asObject, isObject } from '../../base/json.ts';
import { type Feedback, feedbackOn } from '../../planning/context/feedback.ts';
import type { Issue } from '../../planning/issue.ts';
import { LIMITS, refusePast, withinLimits } from '../../planning/limits.ts';
import type { Solution } from '../../planning/solution.ts';
import { checkTasks, type Gap, type Site } from '../../planning/solution-checks.ts';
import { asTypedNumber, inStoredWords } from '../../planning/task.ts';
import type { SolutionRecord } from '../../schemas/types.ts';
import { problemsWith, refuseProblems } from '../../schemas/validate.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { kindsIn } from '../queue/candidates.ts';

/** The repository that solutions are checked against, and where the warnings go. */
export type Checker = Site & Pick<Project, 'warn'>;

export const checkerFor = (project: Project): Checker => ({
  root: project.root,
  kindOf: kindsIn(project),
  warn: project.warn,
});

export const isUnderWay = ({ stage }: Issue): boolean =>
  stage === 'queued' || stage === 'executing' || stage === 'completed';

/** Checks a solution and registers it, unbound. */
export function addSolution(
  { solutions, now }: Tables,
  issue: Issue,
  given: unknown,
  checker: Checker,
  gaps?: readonly Gap[],
): Solution {
  const input = withinLimits(given, 'The solution');
  const { tasks, score } = asObject(input);
  refusePast(LIMITS.items, asList(tasks).length, 'tasks', 'The solution');
  const numbered = Array.isArray(tasks)
    ? tasks.map((task, index) => (isObject(task) ? inStoredWords({ id: `T${index + 1}`, ...task }) : task))
    : undefined;
  const filled = isObject(input)
    ? {
        id: solutions.nextId(issue.id),
        created_at: now,
        ...input,
        ...(score === undefined ? {} : { score: asTypedNumber(score) }),
        tasks: numbered ?? tasks,
        is_bound: false,
      }
    : input;
  const { problems, warnings } = checkTasks(numbered ?? [], checker, gaps);
  refuseProblems([...problemsWith('solution', filled), ...problems], 'The solution');
  const record = filled as SolutionRecord;
  if (solutions.usedIds(issue.id).includes(record.id)) {
    throw new Refusal(`${issue.id} has a solution ${record.id} already.`, { next: 'Leave out "id" to get a new one.' });
  }
  for (const warning of warnings) checker.warn(`In ${record.id}, ${warning}.`);
  return solutions.add(issue.id, record);
}

export function feedbackFor({ queues }: Tables, issue: Issue): Feedback[] {
  const items = queues.all().flatMap((queue) => queue.items.filter(({ issueId }) => issueId === issue.id));
  return feedbackOn(
    issue.record,
    items.map(({ record }) => record),
  );
}

/** The only solution or the best scored, and of equals the newest. One that has failed counts only if all have. */
export function bestSolution(tables: Tables, issue: Issue): Solution {
  const all = tables.solutions.of(issue.id);
  const failed = feedbackFor(tables, issue).flatMap(({ type, solution_id }) => (type === 'failure' ? solution_id : []));
  const untried = all.filter(({ id }) => !failed.includes(id));
  const [best, second] = (untried.length > 0 ? untried : all)
    .toReversed()
    .sort((a, b) => (b.score ?? -1) - (a.score ?? -1));
  if (!best)
    throw new Refusal(`${issue.id} has no solution yet.`, {
      next: `Register one with: pathways issue solution ${issue.id} --data-file F`,
    });
  if (!second || best.score !== undefined) return best;
  throw new Refusal(`${issue.id} has several solutions, and no score to choose by.`, {
    items: all.map(({ id }) => id),
    next: `Name one: pathways issue bind ${issue.id} <solution>`,
  });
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
  if (isUnderWay(issue) && issue.boundSolutionId === solution.id) return solution;
  if (isUnderWay(issue)) {
    throw new Refusal(`${issue.id} is ${issue.status}, so its solution cannot change.`, {
      next: `To plan it anew, first run: pathways issue update ${issue.id} --status planning`,
    });
  }
  solutions.markBound(issue.id, solution.id);
  issues.update(issue.id, { bound_solution_id: solution.id, status: 'planned' });
  return solution;
}
