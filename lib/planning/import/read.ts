import { Refusal, UsageError } from '../../base/errors.ts';
import { asObject, type JsonObject, unfence } from '../../base/json.ts';
import { normalise } from '../../base/text.ts';
import { parseYaml } from '../../base/yaml.ts';
import { withinLimits } from '../limits.ts';
import type { Site } from '../solution-checks.ts';
import { brainstormPlan } from './brainstorm.ts';
import { executionPlan } from './execution-plan.ts';
import { litePlan } from './lite-plan.ts';
import { markdownPlan } from './markdown.ts';
import { boundedJson, type Plan, refuseLongText, type Source } from './plan.ts';
import { taskPlan } from './tasks.ts';
import { WORKFLOW_FILE, workflowPlan } from './workflow.ts';

/** A model's "Here is the plan:" around a block is shorter than this. A document that quotes one is longer. */
const MAX_WRAPPING_LENGTH = 200;

/** Tells what kind of plan a source is, and reads it. */
export function readPlan(given: Source, site: Site, idea?: number): Plan {
  const source = { ...given, text: normalise(refuseLongText(given.text, given.name)) };
  if (!source.text.trim()) throw new Refusal(`${source.name} is empty.`, { next: 'Check that it was saved.' });
  const data = dataIn(source);
  const plan = data ? fromData(data, source, site, idea) : markdownPlan({ ...source, text: unwrapped(source.text) });
  if (idea !== undefined && plan.kind !== 'brainstorm')
    throw new UsageError(`--idea chooses from a brainstorm's synthesis.json, and ${source.name} is not one.`);
  return plan;
}

function fromData(data: JsonObject, source: Source, site: Site, idea?: number): Plan {
  if ('top_ideas' in data) return brainstormPlan(data, source, site, idea);
  if (source.name.endsWith(WORKFLOW_FILE)) return workflowPlan(data, source, site);
  if (data.tasks != null && !(data.task_ids && Object.keys(data.tasks).length === 0))
    return taskPlan(data, source, site);
  if ('task_ids' in data) return litePlan(data, source, site);
  if ('waves' in data || 'issue_dependencies' in data) return executionPlan(data, source);
  throw new Refusal(`${source.name} is not a plan: it has no tasks, task_ids, top_ideas or waves.`, {
    next: 'For a single issue in JSON, use: pathways issue create --data-file F',
  });
}

/** Gives nothing for Markdown. */
function dataIn({ name, text }: Source): JsonObject | undefined {
  const format = /\.json$/i.test(name) ? 'json' : /\.ya?ml$/i.test(name) ? 'yaml' : formatOf(text);
  if (!format) return undefined;
  const yaml = (): unknown => withinLimits(parseYaml(unfence(text, name), name), name);
  const value = format === 'json' ? boundedJson(text, name) : yaml();
  return Array.isArray(value) ? { tasks: value } : asObject(value);
}

function formatOf(text: string): 'json' | 'yaml' | undefined {
  const [before = '', block, after = '', ...more] = text.split(/^(?:```|~~~)[\w ]*$/m);
  const isWrapped = more.length === 0 && before.length + after.length <= MAX_WRAPPING_LENGTH;
  if (block !== undefined && !(isWrapped && /\b(?:tasks|task_ids|top_ideas|waves)"?:/.test(block))) return undefined;
  const content = (block ?? text).trimStart();
  if (/^(?:\[\s*)?\{\s*["}]/.test(content)) return 'json';
  const opensWithKey = /^[\w-]+:/.test(content.split('\n').find((line) => !/^(?:#|---|\s*$)/.test(line)) ?? '');
  const hasFrontMatter = /\n---[ \t]*\n/.test(content);
  return opensWithKey && !hasFrontMatter && /^tasks:[ \t]*(?:$|[[&#])/m.test(content) ? 'yaml' : undefined;
}

const unwrapped = (text: string): string => /^(`{3,})(?:markdown|md)\n([\s\S]*)\n\1$/i.exec(text.trim())?.[2] ?? text;
