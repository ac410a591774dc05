import { asList, asNumber, asObject, asObjects, asText, asTexts, isObject, type JsonObject } from '../base/json.ts';
import { type FileUse, mergeUses, pathsInProse, readFileUse } from './footprint/paths.ts';

export interface Solution {
  id: string;
  isBound: boolean;
  score?: number;
  tasks: JsonObject[];
  record: JsonObject & { id: string };
}

export const toSolution = (record: Solution['record']): Solution => ({
  id: record.id,
  isBound: record.is_bound === true,
  score: asNumber(record.score),
  tasks: asObjects(record.tasks),
  record,
});

/** A `files` list with anything in it wins over the older `modification_points`. */
export function filesOfTask(task: JsonObject, root: string): FileUse[] {
  const read = (entry: unknown, isProse: boolean): FileUse[] => {
    if (typeof entry === 'string') return isProse ? pathsInProse(entry, root) : readFileUse(entry, root);
    const { path, file, action } = asObject(entry);
    return readFileUse(asText(path) ?? asText(file) ?? '', root, asText(action)?.toLowerCase());
  };
  const files = asList(task.files);
  const uses =
    files.length > 0
      ? files.flatMap((entry) => read(entry, false))
      : [
          ...asList(task.modification_points).flatMap((entry) => read(entry, true)),
          ...read(asText(task.file) ?? '', false),
        ];
  const isCreateTask = asText(task.action)?.toLowerCase() === 'create';
  return isCreateTask ? uses.map((use) => (use.action ? use : { ...use, action: 'create-if-missing' })) : uses;
}

export const footprintOf = ({ tasks }: Pick<Solution, 'tasks'>, root: string): FileUse[] =>
  mergeUses(tasks.flatMap((task) => filesOfTask(task, root)));

export const filesTouched = (solution: Solution, root: string): string[] =>
  footprintOf(solution, root).map(({ path }) => path);

export const filesToDelete = ({ tasks }: Pick<Solution, 'tasks'>, root: string): string[] =>
  tasks.flatMap((task) =>
    filesOfTask(task, root).flatMap(({ path, action = asText(task.action)?.toLowerCase() }) =>
      action === 'delete' ? path : [],
    ),
  );

export function criteriaOfTask({ convergence, acceptance }: JsonObject): string[] {
  const current = asTexts(asObject(convergence).criteria);
  return (current.length > 0 ? current : asTexts(isObject(acceptance) ? acceptance.criteria : acceptance)).filter(
    (text) => text.trim(),
  );
}

/** The shell lines that show that a solution works: each task's test commands, then its regression commands. */
export const commandsOf = ({ tasks }: Pick<Solution, 'tasks'>): string[] =>
  tasks
    .flatMap(({ test, regression }) => [...asTexts(asObject(test).commands), ...asTexts(regression)])
    .filter((line) => line.trim());
