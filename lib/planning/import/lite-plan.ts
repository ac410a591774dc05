import { Refusal } from '../../base/errors.ts';
import { asTexts, isObject, type JsonObject } from '../../base/json.ts';
import { TASK_FOLDER } from '../export.ts';
import { LIMITS, refusePast } from '../limits.ts';
import type { Site } from '../solution-checks.ts';
import { boundedJson, type Plan, type Source } from './plan.ts';
import { taskPlan } from './tasks.ts';

/** The ids of the task files beside a source, with 2 before 10. */
export const taskFileIds = ({ folder }: Source): string[] =>
  (folder?.list(TASK_FOLDER) ?? [])
    .flatMap((file) => /^([^.].*)\.json$/.exec(file)?.[1] ?? [])
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));

function readTaskFiles(source: Source, ids: readonly string[]): JsonObject[] {
  refusePast(LIMITS.items, ids.length, 'tasks', source.name);
  const present = taskFileIds(source);
  const missing = ids.filter((id) => !present.includes(id));
  if (missing.length > 0) {
    throw new Refusal(`${source.name} names task files that are not beside it.`, {
      items: missing.map((id) => `${TASK_FOLDER}/${id}.json`),
      next: "Import it by its path, from the plan's own folder.",
    });
  }
  let characters = 0;
  return ids.map((id) => {
    const file = `${TASK_FOLDER}/${id}.json`;
    const text = source.folder?.read(file) ?? '';
    characters += text.length;
    refusePast(LIMITS.expandedCharacters, characters, 'characters in its task files', source.name);
    const task = boundedJson(text, file);
    if (!isObject(task)) throw new Refusal(`${file} is not a JSON object.`, { next: 'Give it one task.' });
    return { id, ...task };
  });
}

/** A `plan.json` whose tasks are files of their own. Those need not name files. */
export function litePlan(data: JsonObject, source: Source, site: Site): Plan {
  const ids = asTexts(data.task_ids);
  const plan = taskPlan({ ...data, tasks: readTaskFiles(source, ids) }, source, site);
  const unlisted = taskFileIds(source).filter((id) => !ids.includes(id));
  return {
    ...plan,
    kind: 'lite-plan',
    drafts: plan.drafts.map((draft) => ({ ...draft, gaps: ['files', ...(draft.gaps ?? [])] })),
    warnings: unlisted.map((id) => `${TASK_FOLDER}/${id}.json is left out, since task_ids does not list it.`),
  };
}
