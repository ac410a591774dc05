import { Refusal } from '../../base/errors.ts';
import { asList, asObject, asText, asTexts, type JsonObject } from '../../base/json.ts';
import { LIMITS, refusePast } from '../limits.ts';
import type { Site } from '../solution-checks.ts';
import { currentTasks, definedOnly, firstSentence } from '../task.ts';
import { boundedJson, type Plan, type Source } from './plan.ts';

const titleOf = ({ title, description }: JsonObject): string =>
  asText(title) ?? firstSentence(asText(description) ?? '');

/** Out of ten. Models also write it as "8.5" or "8/10". */
function scoreOf({ score }: JsonObject): number | undefined {
  const value = typeof score === 'string' ? Number.parseFloat(score) : score;
  return typeof value === 'number' && Number.isFinite(value) ? Math.min(10, Math.max(0, value)) : undefined;
}

const listed = (heading: string, value: unknown): string[] =>
  asTexts(value).length > 0
    ? [
        `## ${heading}\n\n${asTexts(value)
          .map((line) => `- ${line}`)
          .join('\n')}`,
      ]
    : [];

/** One idea of a synthesis: the one at `index`, counted from 0, or the best scored. */
export function brainstormPlan(data: JsonObject, { name, folder }: Source, site: Site, index?: number): Plan {
  const ideas = asList(data.top_ideas).map((idea) => (typeof idea === 'string' ? { title: idea } : asObject(idea)));
  refusePast(LIMITS.items, ideas.length, 'ideas', name);
  const idea = index === undefined ? ideas.toSorted((a, b) => (scoreOf(b) ?? 0) - (scoreOf(a) ?? 0))[0] : ideas[index];
  if (!idea) {
    throw new Refusal(`${name} has no idea${index === undefined ? 's' : ` ${index}`}.`, {
      items: ideas.map((other, place) => `${place}  ${titleOf(other)}`),
      next: ideas.length > 0 ? 'Choose one of these with --idea.' : 'Finish the brainstorm first.',
    });
  }
  const [title, score] = [titleOf(idea), scoreOf(idea)];
  const perspectives = asObject(boundedJson(folder?.read('perspectives.json') ?? '{}', 'perspectives.json'));
  const context = [
    ...asTexts(idea.description),
    ...listed('Strengths', idea.key_strengths ?? idea.strengths),
    ...listed('Challenges', idea.main_challenges),
    ...listed('Blockers', asObject(perspectives.pragmatic).blockers),
    ...listed('Insights', [...asTexts(data.key_insights), ...asTexts(asObject(perspectives.creative).insights)]),
    ...listed('Patterns', asObject(perspectives.systematic).patterns),
  ].join('\n\n');
  const priority = score === undefined ? undefined : Math.max(1, Math.ceil((10 - score) / 2));
  const tasks = tasksOf(idea, title);
  refusePast(LIMITS.items, tasks.length, 'next steps', name);
  const solution = definedOnly({ description: title, approach: asText(idea.description), score: score && score / 10 });
  return {
    kind: 'brainstorm',
    drafts: [
      {
        fields: { title, context, priority, source: 'brainstorm', plan_context: asText(data.topic) },
        solution: { ...solution, tasks: currentTasks(tasks, site) },
        gaps: ['files', 'criteria'],
      },
    ],
    warnings: [],
    passedOver: ideas.map(titleOf).filter((other) => other !== title),
  };
}

/** Research, then design, then each next step in turn. Criteria come only from what the idea itself lists. */
function tasksOf(idea: JsonObject, title: string): JsonObject[] {
  const answering = (taskTitle: string, action: string, lead: string, points: unknown): JsonObject[] =>
    asTexts(points).length > 0
      ? [{ title: taskTitle, action, acceptance: asTexts(points).map((point) => `${lead}: ${point}`) }]
      : [];
  const steps = asTexts(idea.next_steps).filter((step) => step.trim());
  return [
    ...answering('Research the challenges', 'Analyze', 'There is a written answer to', idea.main_challenges),
    ...answering('Design the change', 'Create', 'The design keeps this strength', idea.key_strengths ?? idea.strengths),
    ...(steps.length > 0 ? steps : [title]).map((step) => ({
      title: firstSentence(step) || step,
      description: step,
      action: 'Implement',
      focus_paths: step.match(/(?<![\w.:/-])[\w.-]+(?:\/[\w.-]+)*\/[\w.-]*\w/g),
    })),
  ].map((task, index) => ({ ...task, depends_on: index > 0 ? [`T${index}`] : [] }));
}
