import { unique } from '../base/collections.ts';
import { asObject, asTexts, isObject, type JsonObject } from '../base/json.ts';
import { didYouMean } from '../base/suggest.ts';
import { isGlob, type KindOf } from './footprint/overlap.ts';
import { leavesRepository } from './footprint/paths.ts';
import { findCycle } from './graph.ts';
import { criteriaOfTask, filesOfTask, footprintOf } from './solution.ts';

/** The repository that a solution is meant for. */
export interface Site {
  root: string;
  kindOf: KindOf;
}

/** What a source has no place for. A task that lacks it gets a warning instead of a refusal. */
export type Gap = 'files' | 'criteria';

interface Verdict {
  problems: string[];
  warnings: string[];
}

/** What a schema cannot say. It takes tasks of any shape, so that both kinds of problem can be listed at once. */
export function checkTasks(given: readonly unknown[], site: Site, gaps: readonly Gap[] = []): Verdict {
  const tasks = given.map(asObject);
  const verdict: Verdict = { problems: dependencyProblems(tasks), warnings: [] };
  const created = footprintOf({ tasks }, site.root).filter(({ action }) => action?.startsWith('create'));
  const createdKeys = new Set(created.map(({ key }) => key));

  for (const [index, task] of tasks.entries()) {
    if (!isObject(given[index])) continue;
    const field = `tasks[${index}]`;
    const lacks = (gap: Gap, problem: string, warning: string): void => {
      if (gaps.includes(gap)) verdict.warnings.push(`${field} ${warning}`);
      else verdict.problems.push(`${field}.${problem}`);
    };
    const files = filesOfTask(task, site.root);
    if (files.length === 0)
      lacks('files', 'files should name at least one file', 'names no file, so no conflict with it can be seen');
    if (criteriaOfTask(task).length === 0)
      lacks('criteria', 'convergence.criteria should hold at least one criterion', 'has no acceptance criteria');
    for (const { path, key, action = 'modify' } of files) {
      if (leavesRepository(path) || key.split('/').includes('.git'))
        verdict.problems.push(`${field}.files should stay inside the repository and out of .git, not name ${path}`);
      else if (!createdKeys.has(key) && !isGlob(path) && !site.kindOf(path))
        verdict.warnings.push(`${field} would ${action} ${path}, which does not exist`);
    }
  }
  return verdict;
}

function dependencyProblems(tasks: readonly JsonObject[]): string[] {
  const ids = asTexts(tasks.map(({ id }) => id));
  const needs = new Map(tasks.map(({ id, depends_on }) => [id, asTexts(depends_on)]));
  const problems = tasks.flatMap(({ id, depends_on }, index) => {
    const first = tasks.findIndex((other) => other.id === id);
    const unknown = asTexts(depends_on).filter((name) => !needs.has(name));
    return [
      ...(typeof id === 'string' && first < index ? [`tasks[${index}].id repeats ${id}, of tasks[${first}]`] : []),
      ...unknown.map(
        (name) =>
          `tasks[${index}].depends_on names ${name}, which is no task of this solution.${didYouMean(
            name,
            ids.filter((other) => other !== id),
          )}`,
      ),
    ];
  });
  const cycle = findCycle(unique(ids), (id) => needs.get(id) ?? []);
  return cycle ? [...problems, `depends_on runs in a cycle: ${cycle.join(' → ')}`] : problems;
}
