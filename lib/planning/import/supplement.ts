import { highest } from '../../base/collections.ts';
import { asText, asTexts, type JsonObject } from '../../base/json.ts';

const contentOf = ({ id: _, depends_on: __, imported_from: ___, ...content }: JsonObject): string =>
  JSON.stringify(content);

/** The tasks of a solution followed by those of a plan. One that is there already, even if since edited, keeps its place. */
export function supplemented(
  existing: readonly JsonObject[],
  added: readonly JsonObject[],
  origin?: string,
): JsonObject[] {
  let last = highest(
    existing.map(({ id }) => Number(/^T(\d+)$/.exec(asText(id) ?? '')?.[1] ?? 0)),
    existing.length,
  );
  const free = new Set(existing);
  const contents = new Map([...existing, ...added].map((task) => [task, contentOf(task)]));
  const placed = added.map((task) => {
    const old = [...free].find(
      (other) =>
        contents.get(other) === contents.get(task) ||
        (origin && other.imported_from === origin && other.title === task.title),
    );
    if (old) free.delete(old);
    return { task, old, id: old?.id ?? `T${++last}` };
  });
  const newIds = new Map(placed.map(({ task, id }) => [task.id, id]));
  const renumbered = ({ task, old, id }: (typeof placed)[number]): JsonObject => ({
    ...task,
    id,
    depends_on: asTexts(task.depends_on).map((name) => newIds.get(name) ?? name),
    imported_from: old ? old.imported_from : origin,
  });
  const inPlace = (task: JsonObject): JsonObject => {
    const replacement = placed.find(({ old }) => old === task);
    return replacement ? renumbered(replacement) : task;
  };
  return [...existing.map(inPlace), ...placed.filter(({ old }) => !old).map(renumbered)];
}
