import { Refusal } from '../../base/errors.ts';
import { asObject, asText, type JsonObject } from '../../base/json.ts';
import { normalise } from '../../base/text.ts';
import { endOf, headingKey, parseMarkdown, sectionsOf } from '../../documents/markdown.ts';
import type { Site } from '../solution-checks.ts';
import { firstSentence } from '../task.ts';
import { litePlan, taskFileIds } from './lite-plan.ts';
import { boundedJson, type Plan, refuseLongText, type Source } from './plan.ts';

export const WORKFLOW_FILE = 'workflow-session.json';

/** A workflow folder: its task files, named by its own record and explained by IMPL_PLAN.md. */
export function workflowPlan(data: JsonObject, source: Source, site: Site): Plan {
  const read = (file: string): string | undefined => source.folder?.read(file);
  const ids = taskFileIds(source);
  if (ids.length === 0)
    throw new Refusal(`There are no .task/*.json files beside ${source.name}.`, { next: 'Finish planning it first.' });
  const overview = asObject(boundedJson(read('plan.json') ?? '{}', 'plan.json'));
  const summary = asText(data.description) ?? asText(data.project) ?? asText(overview.summary);
  const title = asText(data.name) ?? firstSentence(asText(data.project) ?? summary ?? '');
  const whole = {
    ...overview,
    title: title || (asText(data.session_id ?? data.id) ?? source.folder?.name),
    summary,
    approach: approachIn(normalise(refuseLongText(read('IMPL_PLAN.md') ?? '', 'IMPL_PLAN.md'))) ?? overview.approach,
    task_ids: ids,
  };
  return { ...litePlan(whole, source, site), kind: 'workflow' };
}

function approachIn(markdown: string): string | undefined {
  const { children } = parseMarkdown(markdown);
  const section = [2, 3, 1]
    .flatMap((depth) => sectionsOf(children, depth, markdown.length))
    .find(({ title }) => /\b(?:overview|approach|strategy)\b/.test(headingKey(title)));
  return section && markdown.slice(endOf(section.heading), section.end).trim();
}
