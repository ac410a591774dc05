import { posix } from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { asObject, asText, isObject, type JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { LIMITS, refusePast } from '../limits.ts';
import { parsePriority } from '../priority.ts';
import type { Gap, Site } from '../solution-checks.ts';
import { asTyped, asTypedNumber, currentTasks, definedOnly, firstSentence, hasCriteria } from '../task.ts';
import { type Plan, type Source, statedPriority, statedTags } from './plan.ts';

/** Any object with `tasks`, as a list or by id: one issue with its solution. */
export function taskPlan(data: JsonObject, { name }: Source, site: Site): Plan {
  const given = isObject(data.tasks)
    ? Object.entries(data.tasks).map(([id, task]) => ({ id, ...(isObject(task) ? task : { title: task }) }))
    : data.tasks;
  if (!Array.isArray(given) || given.length === 0)
    throw new Refusal(`${name} has no tasks.`, { next: 'Its `tasks` should be a list of at least one task.' });
  refusePast(LIMITS.items, given.length, 'tasks', name);
  const tasks = currentTasks(given, site);

  const summary = asText(data.summary) ?? asText(data.description) ?? asText(data.goal);
  const firstTitle = asText(tasks[0]?.title);
  const title =
    oneLine(asText(asTyped(data.title ?? data.name)) ?? '') ||
    firstSentence(summary ?? '') ||
    firstTitle ||
    posix.parse(name).name;
  const complexity = asText(data.complexity)?.toLowerCase();
  const fields = {
    title,
    context: summary ?? '',
    source: 'converted',
    priority: statedPriority(data.priority, name) ?? parsePriority(complexity),
    tags: statedTags(data),
  };
  const solution = definedOnly({
    description: summary,
    approach: asText(data.approach),
    exploration_context: data.exploration_context,
    analysis: data.analysis ?? (complexity && { complexity }),
    score: asTypedNumber(data.score),
  });
  return {
    kind: 'tasks',
    drafts: [{ fields, solution: { ...solution, tasks }, gaps: gapsOf(tasks) }],
    warnings: [],
    exportedFrom: asText(asObject(data._metadata).issue_id),
  };
}

/** What no task of a plan gives, its format has no place for. What only some lack was forgotten. */
function gapsOf(tasks: readonly JsonObject[]): Gap[] {
  const fileless = tasks.filter(({ files }) => !files);
  const excusesFiles = fileless.length === tasks.length || fileless.every(({ scope }) => scope);
  return [...(excusesFiles ? ['files' as const] : []), ...(tasks.some(hasCriteria) ? [] : ['criteria' as const])];
}
