import { groupBy } from '../../base/collections.ts';
import { asObjects, asTexts, type JsonObject } from '../../base/json.ts';
import { shellWord } from '../../base/text.ts';
import { findCycle } from '../../planning/graph.ts';
import { footprintOf, toSolution } from '../../planning/solution.ts';
import { RecordFile } from '../../store/record-file.ts';
import { solutionsFile } from '../../store/solutions.ts';
import type { Tables } from '../../store/store.ts';
import { solutionFiles } from './files.ts';
import type { Finding } from './finding.ts';
import { unambiguousIssues } from './issues.ts';

/** A binding is recorded on the issue and on the solution. */
export function* bindings(tables: Tables): Iterable<Finding> {
  const { issues, solutions } = tables;
  for (const { issue, place } of unambiguousIssues(tables)) {
    const { id, boundSolutionId, stage } = issue;
    const all = solutions.of(id);
    const marked = all.filter(({ isBound }) => isBound).map((solution) => solution.id);
    const found = { kind: 'binding', ...place };
    // Finished work needs no plan any more, so there a doubt is harmless.
    const remedy = stage === 'completed' ? undefined : `Choose one with: pathways issue bind ${shellWord(id)}`;
    if (boundSolutionId && !all.some((solution) => solution.id === boundSolutionId)) {
      yield { ...found, problem: `${id} is bound to ${boundSolutionId}, which is missing.`, remedy };
    } else if (boundSolutionId && marked.join() !== boundSolutionId) {
      yield {
        ...found,
        problem: `${id} is bound to ${boundSolutionId}, but its solutions mark ${marked.join(', ') || 'none'} as bound.`,
        remedy: `Mark ${boundSolutionId} alone.`,
        mend: () => solutions.markBound(id, boundSolutionId),
      };
    } else if (!boundSolutionId && marked.length === 1) {
      yield {
        ...found,
        problem: `${marked[0]} is marked as bound, but ${id} does not name it.`,
        remedy: 'Name it on the issue.',
        mend: () => issues.update(id, { bound_solution_id: marked[0] }),
      };
    } else if (!boundSolutionId && marked.length > 1) {
      yield { ...found, problem: `Several solutions of ${id} are marked as bound.`, remedy };
    } else if (!boundSolutionId && stage === 'planned') {
      yield { ...found, problem: `${id} is planned, but has no bound solution.`, remedy };
    }
  }
}

export function* solutionContents(tables: Tables, root: string): Iterable<Finding> {
  const owners = new Map(tables.issues.all().map(({ id }) => [solutionsFile(id), tables.issues.byId(id)]));
  for (const file of solutionFiles(tables)) {
    const issue = owners.get(file);
    if (!issue) yield { kind: 'orphan-solutions', file, problem: 'Its issue is not in the store.' };
    if (!issue || issue.stage === 'completed') continue;
    const records = new RecordFile(tables.files, file);
    for (const [id, same] of groupBy(records.records, (record) => record.id)) {
      const [record, ...hidden] = same.toReversed();
      for (const twin of hidden) {
        yield {
          kind: 'shared-id',
          file,
          line: records.lineNumberOf(twin),
          problem: `A later line has the id ${id} too, and hides this one.`,
          remedy: 'In an editor, give one of them a new id.',
        };
      }
      if (!record || id !== issue.boundSolutionId) continue;
      const [solution, place] = [toSolution(record), { file, line: records.lineNumberOf(record) }];
      for (const problem of taskProblems(solution.tasks))
        yield {
          kind: 'task-dependency',
          ...place,
          problem: `In ${id}, ${problem}.`,
          remedy: 'Register and bind a mended solution.',
        };
      if (footprintOf(solution, root).length === 0)
        yield {
          kind: 'empty-footprint',
          ...place,
          problem: `${id} names no file, so no conflict with it can be seen.`,
        };
    }
  }
}

function taskProblems(tasks: readonly JsonObject[]): string[] {
  const byId = new Map<unknown, JsonObject>(tasks.map((task) => [task.id, task]));
  const cycle = findCycle(tasks, (task) => asObjects(asTexts(task.depends_on).map((id) => byId.get(id))));
  return [
    ...tasks.flatMap((task) =>
      asTexts(task.depends_on)
        .filter((id) => !byId.has(id))
        .map((id) => `${task.id} depends on ${id}, which is not one of its tasks`),
    ),
    ...(cycle ? [`these tasks depend on each other: ${cycle.map(({ id }) => id).join(' → ')}`] : []),
  ];
}
