import { unique } from '../base/collections.ts';
import { asList, asObject, asText, asTexts, isObject, type JsonObject } from '../base/json.ts';
import { oneLine, truncate } from '../base/text.ts';
import { baseOf, isGlob } from './footprint/overlap.ts';
import { hasExtension, leavesRepository, pathsInProse } from './footprint/paths.ts';
import { parsePriority, priorityWord } from './priority.ts';
import { criteriaOfTask, filesOfTask } from './solution.ts';
import type { Site } from './solution-checks.ts';

const ACTION_OF_TYPE = new Map(
  Object.entries({
    feature: 'Implement',
    bugfix: 'Fix',
    fix: 'Fix',
    refactor: 'Refactor',
    test: 'Test',
    docs: 'Update',
  }),
);

export const definedOnly = (object: JsonObject): JsonObject =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value != null));

const unlessEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

/** YAML reads an unquoted `2024` as a number, and an unquoted `Returns: 404` as a mapping. */
export function asTyped(value: unknown): unknown {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const [pair, ...more] = isObject(value) ? Object.entries(value) : [];
  return pair && more.length === 0 && typeof pair[1] !== 'object' ? `${pair[0]}: ${pair[1]}` : value;
}

/** A number in quotes is still a number. Anything else is left for the schema to refuse. */
export const asTypedNumber = (value: unknown): unknown =>
  typeof value === 'string' && /^\s*\d+(?:\.\d+)?\s*$/.test(value) ? Number(value) : value;

export const firstSentence = (text: string): string =>
  truncate(oneLine(text.trim().split(/\n|(?<!\b(?:e\.g|i\.e|etc|vs))[.!?](?:\s|$)|[。！？]/)[0] ?? ''), 120);

/** Spells a task's priority and its files' actions in one way, whatever their case. */
export function inStoredWords(task: JsonObject): JsonObject {
  const priority = parsePriority(task.priority);
  const lowered = (file: unknown): unknown =>
    isObject(file) && typeof file.action === 'string' ? { ...file, action: file.action.trim().toLowerCase() } : file;
  return {
    ...task,
    ...(priority ? { priority: priorityWord(priority) } : {}),
    ...(Array.isArray(task.files) ? { files: task.files.map(lowered) } : {}),
  };
}

/** Tasks of any dialect in the current one, with the ids that `idAt` gives. Keys that we do not know are kept. */
export function currentTasks(
  given: readonly unknown[],
  site: Site,
  idAt = (index: number) => `T${index + 1}`,
): JsonObject[] {
  const tasks = given.map((task) => (isObject(task) ? definedOnly(task) : { title: task }));
  const oldIds = tasks.map(({ id }, index) => asText(asTyped(id))?.trim() ?? `T${index + 1}`);
  const renamed = (name: unknown): unknown => {
    const text = asText(asTyped(name))?.trim();
    const matches = oldIds.flatMap((id, index) => (id.toLowerCase() === text?.toLowerCase() ? index : []));
    const index = matches[0] ?? tasks.findIndex(({ title }) => title === text);
    if (matches.length <= 1 && index !== -1) return idAt(index);
    // Left as it is, a name that means no task or several could pass for one of the new ids.
    return text === undefined ? name : `"${text}"${matches.length > 1 ? ', an id that is used twice' : ''}`;
  };
  return tasks.map(({ id: _, depends_on, dependencies, dependsOn, ...task }, index) => ({
    id: idAt(index),
    ...currentTask(task, site),
    depends_on: asList(depends_on ?? dependsOn ?? dependencies).map(renamed),
  }));
}

function currentTask(task: JsonObject, site: Site): JsonObject {
  const {
    name,
    file,
    modification_points,
    acceptance,
    acceptance_criteria,
    verification,
    verification_steps,
    ...kept
  } = task;
  const nested = asObject(task.implementation);
  const description = asTyped(task.description);
  const title =
    asTyped(task.title ?? name) ?? (typeof description === 'string' ? firstSentence(description) : undefined);
  const points = { file, files: task.files, modification_points: modification_points ?? nested.modification_points };

  const convergence = asObject(task.convergence);
  const stated = [convergence.criteria, isObject(acceptance) ? acceptance.criteria : acceptance, acceptance_criteria];
  const criteria = stated.map((list) => asList(list).map(asTyped)).find((list) => list.length > 0) ?? [];
  const steps = convergence.verification ?? asObject(acceptance).verification ?? verification_steps ?? verification;
  const { unit_tests: unit, integration_tests: integration, ...checks } = asObject(verification);
  const test = definedOnly({
    unit,
    integration,
    manual_checks: asObject(acceptance).manual_checks,
    ...checks,
    ...testOf(task.test ?? nested.test),
  });

  return inStoredWords(
    definedOnly({
      ...kept,
      title,
      description: description === title ? undefined : description,
      action: task.action ?? ACTION_OF_TYPE.get(asText(task.type)?.toLowerCase() ?? ''),
      files: unlessEmpty(fileEntries(points, site)) ?? unlessEmpty(filesInScope(task, site)),
      estimated_minutes: asTypedNumber(task.estimated_minutes),
      implementation: unlessEmpty(asList(isObject(task.implementation) ? nested.steps : task.implementation)),
      test: Object.keys(test).length > 0 ? test : undefined,
      regression: unlessEmpty(asList(task.regression)),
      convergence:
        criteria.length > 0 || task.convergence
          ? definedOnly({ ...convergence, criteria, verification: asTexts(steps).join('\n') || undefined })
          : undefined,
    }),
  );
}

function testOf(test: unknown): JsonObject {
  const { commands, ...rest } = isObject(test) ? test : { commands: test };
  return { ...rest, commands: unlessEmpty(isObject(commands) ? Object.values(commands) : asList(commands)) };
}

/** One object for each file. What an entry said beside the path is kept as its `change`. */
function fileEntries({ files, modification_points, file }: JsonObject, { root }: Site): JsonObject[] {
  const isCurrent = asList(files).length > 0;
  const read = (entry: unknown, key: string): JsonObject[] =>
    filesOfTask({ [key]: [entry] }, root).map(({ path, action }) => {
      const { file: _, ...details } = asObject(entry);
      const change = typeof entry === 'string' && /[\s:]/.test(entry) && entry !== path ? entry : undefined;
      return definedOnly({ action, change, ...details, path });
    });
  if (isCurrent) return asList(files).flatMap((entry) => read(entry, 'files'));
  const points = asList(modification_points).flatMap((entry) => read(entry, 'modification_points'));
  return [...points, ...read(file, 'files').filter(({ path }) => !points.some((point) => point.path === path))];
}

/** A scope may be a folder or a mere topic, such as "auth" or "UI/UX". Only what is plainly a path counts. */
function filesInScope({ focus_paths, scope }: JsonObject, { root, kindOf }: Site): JsonObject[] {
  const isPlainlyPath = (path: string): boolean =>
    kindOf(isGlob(path) ? baseOf(path) : path) !== undefined ||
    path.endsWith('/') ||
    (path.includes('/') && hasExtension(path));
  const paths = [...asTexts(focus_paths), ...asTexts(scope)].flatMap((text) => pathsInProse(text, root));
  return unique(paths.map(({ path }) => path))
    .filter((path) => !leavesRepository(path) && isPlainlyPath(path))
    .map((path) => ({ path }));
}

export const hasCriteria = (task: JsonObject): boolean => criteriaOfTask(task).length > 0;
