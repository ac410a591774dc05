import { posix } from 'node:path';
import { groupBy, unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asObject, asText } from '../../base/json.ts';
import { oneLine, paragraphs, splice, truncate } from '../../base/text.ts';
import { readFrontMatter } from '../../documents/front-matter.ts';
import {
  endOf,
  findAll,
  parseMarkdown,
  plainText,
  type Section,
  sectionsOf,
  startOf,
} from '../../documents/markdown.ts';
import { LIMITS, refusePast, withinLimits } from '../limits.ts';
import { parsePriority } from '../priority.ts';
import { asTyped, firstSentence } from '../task.ts';
import { type Draft, type Plan, type Source, statedPriority, statedTags } from './plan.ts';

const NUMBER = '\\d+(?:\\.\\d+)*[a-z]?(?![a-z\\d])|[一二三四五六七八九十]+';
const NAMED = new RegExp(
  `^[^\\p{L}\\p{N}]*(?:(?:phase|step|阶段|步骤)\\s*(${NUMBER}|(?:[ivx]+|[a-z])(?=\\s*(?:[:.)–—]|- |$)))|第\\s*(${NUMBER})\\s*阶段|阶段(?=\\s*[:：]))[\\s:：.、)–—-]*(.*)`,
  'iu',
);
const NUMBERED = /^(\d+)()(?:[.)]\s+|、\s*)(.+)/;
/** A bullet and bold around a label, which stay in the text of a plan that has more markup than is read. */
const UNREAD_MARKUP = /^(?:[-*+] )?(?:\*\*([^*]{1,20})\*\*)?/;
const MAX_SHARED_LENGTH = 4000;

interface Phase extends Section {
  number: string;
}

/** One issue for each phase or step, or one for the whole text if it has none. `text` must be normalised. */
export function markdownPlan({ name, text, folder }: Source): Plan {
  const front = readFrontMatter(text);
  if (front.problem) throw new Refusal(`${name}: ${front.problem}`, { next: 'Mend it, then try again.' });
  const data = asObject(withinLimits(front.data, `The front matter of ${name}`));
  // A no-break space after the hashes looks like any other, and would hide the heading.
  const body = text.slice(front.end).replace(/^(#{1,6})[\u00a0\u3000]/gm, '$1 ');
  const { children } = parseMarkdown(body);
  const common = { source: 'converted', priority: statedPriority(data.priority, name), tags: statedTags(data) };
  const statedTitle = asText(asTyped(data.title));
  const phases = phasesIn((depth) => sectionsOf(children, depth, body.length));
  refusePast(LIMITS.items, phases.length, 'phases', name);

  if (phases.length === 0) {
    const first = children.find((node) => plainText(node).trim());
    const isTitle = first?.type === 'heading' && (first.depth === 1 || !statedTitle);
    const opening = first && (isTitle ? oneLine(plainText(first)) : firstSentence(plainText(first)));
    const title = statedTitle ?? (opening || (folder && body.trim() ? posix.parse(name).name : ''));
    if (!title.trim())
      throw new Refusal(`${name} has no words to make an issue of.`, { next: 'Say what is to be done.' });
    const context = (
      isTitle && first.depth === 1 ? body.slice(0, startOf(first)) + body.slice(endOf(first)) : body
    ).trim();
    return { kind: 'markdown', drafts: [{ fields: { ...common, title, context } }], warnings: [] };
  }

  const warnings: string[] = [];
  const outside = splice(
    body,
    phases.map(({ start, end }) => ({ start, end, text: '' })),
  ).trim();
  const shared = paragraphs(statedTitle, outside);
  if (shared.length > MAX_SHARED_LENGTH)
    warnings.push(`Each issue carries only the first ${MAX_SHARED_LENGTH} characters of the text outside the phases.`);
  const placesByName = groupBy(
    phases.flatMap(({ number, title }, place) =>
      unique([number, title.toLowerCase()]).map((name) => ({ name, place })),
    ),
    ({ name }) => name,
  );
  const drafts = phases.map((phase, own): Draft => {
    const warn = (message: string): number => warnings.push(`"${phase.title}" ${message}.`);
    const priority = labelled(phase, /^(?:priority|优先级)\s*[:：]\s*(\S.*)/i);
    const level = parsePriority(priority?.match(/[\p{L}\p{N}]+/u)?.[0]);
    if (priority && !level)
      warn(`has the priority "${priority}", which is ignored: give 1 to 5, or critical, high, medium or low`);
    return {
      fields: {
        ...common,
        title: phase.title,
        context: body
          .slice(endOf(phase.heading), phase.end)
          .replace(/\n\n-{3,}\s*$/, '')
          .trim(),
        priority: level ?? common.priority,
        plan_context: truncate(shared, MAX_SHARED_LENGTH) || undefined,
      },
      needs: neededPhases(
        phase,
        (name) => (placesByName.get(name) ?? []).map(({ place }) => place).filter((place) => place !== own),
        warn,
      ),
    };
  });
  return { kind: 'markdown', drafts, warnings };
}

/** The outermost headings that name a phase or a step. Those within them are part of their text. */
function phasesIn(sectionsAt: (depth: number) => Section[]): Phase[] {
  const matching = (pattern: RegExp, depth: number): Phase[] =>
    sectionsAt(depth).flatMap((section) => {
      const match = pattern.exec(section.title);
      const number = (match?.[1] ?? match?.[2] ?? '').toLowerCase();
      return match ? { ...section, number, title: match[3] || section.title } : [];
    });
  // One heading of the first depth is the plan's title, whatever it says.
  const named = [1, 2, 3, 4]
    .map((depth) => matching(NAMED, depth))
    .find((found, index) => found.length > (index ? 0 : 1));
  return named ?? matching(NUMBERED, 3);
}

function labelled({ nodes }: Section, label: RegExp): string | undefined {
  const lines = findAll(nodes, 'paragraph').flatMap((paragraph) => plainText(paragraph).split('\n'));
  return lines.map((line) => label.exec(line.trim().replace(UNREAD_MARKUP, '$1'))?.[1]).find(Boolean);
}

/** Only a line such as "Depends on: Phase 1, 2" makes a dependency. Mere order does not. */
function neededPhases(
  phase: Phase,
  othersNamed: (name: string) => number[],
  warn: (message: string) => void,
): number[] {
  const line = labelled(phase, /^(?:depends on|dependencies|依赖)\s*[:：]\s*(\S.*)/i) ?? '';
  const list = line.replace(/\([^()]*\)/g, '').replace(/(?<![a-z])(?:phases?|steps?)(?![a-z])|阶段|步骤/gi, ' ');
  const names = list.split(/[,;&，、]|\band\b/).map((name) => oneLine(name).replace(/\.$/, '').toLowerCase());
  const found = unique(names).flatMap((name) => {
    if (/^(?:|none|nothing|n\/a|[-–—]|无)$/.test(name)) return [];
    const matches = othersNamed(name);
    if (matches.length !== 1)
      warn(`depends on "${name}", which is not one other phase of the plan, so that is ignored`);
    return matches.length === 1 ? matches : [];
  });
  return unique(found);
}
