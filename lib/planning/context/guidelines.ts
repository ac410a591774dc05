import { Refusal } from '../../base/errors.ts';
import { asList, asObject, asText, isObject, type JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import type { Cut } from './budget.ts';

export const GUIDELINES_FILE = '.workflow/project-guidelines.json';
export const KINDS = ['convention', 'constraint', 'lesson'] as const;

export interface Guideline {
  kind: (typeof KINDS)[number] | 'rule';
  category?: string;
  text: string;
}

/** The guidelines that fit a brief. */
export interface Guidance {
  guidelines: Guideline[];
  guidelines_cut?: Cut;
}

export function describeGuidance({ guidelines, guidelines_cut: cut }: Guidance): string {
  const entries = guidelines.map(({ kind, text }) => `- ${kind}: ${oneLine(text)}`);
  if (cut) entries.push(`${cut.omitted} are left out for length. See: ${cut.see}`);
  return entries.length > 0 ? ['Guidelines:', ...entries].join('\n') : '';
}

export type Learned = Guideline & { kind: (typeof KINDS)[number] };

const GROUPS = {
  convention: { key: 'conventions', usualCategory: 'coding_style' },
  constraint: { key: 'constraints', usualCategory: 'architecture' },
};

/** The most binding first, and of the lessons the newest. */
export function guidelinesIn(file: JsonObject): Guideline[] {
  const read = (kind: Guideline['kind'], entries: unknown, category?: string): Guideline[] =>
    asList(entries).flatMap((entry) => {
      const { rule, insight, scope, category: own } = asObject(entry);
      const text = asText(entry) ?? asText(rule) ?? asText(insight);
      return text ? { kind, category: category ?? asText(own) ?? asText(scope), text } : [];
    });
  const grouped = (kind: keyof typeof GROUPS): Guideline[] => {
    const group = file[GROUPS[kind].key];
    return isObject(group)
      ? Object.entries(group).flatMap(([category, list]) => read(kind, list, category))
      : read(kind, group);
  };
  return [
    ...grouped('constraint'),
    ...read('rule', file.quality_rules),
    ...grouped('convention'),
    ...read('lesson', file.learnings).reverse(),
  ];
}

/** The one of this kind that says the same, but for case, spacing and a full stop. */
export function sameGuideline(file: JsonObject, { kind, text }: Guideline): Guideline | undefined {
  const plain = (words: string): string =>
    oneLine(words)
      .toLowerCase()
      .replace(/[.。]$/, '');
  return guidelinesIn(file).find((other) => other.kind === kind && plain(other.text) === plain(text));
}

export function withGuideline(file: JsonObject, { kind, category, text }: Learned, date: string): JsonObject {
  if (kind === 'lesson') return { ...file, learnings: [...asList(file.learnings), { date, insight: text, category }] };
  const { key, usualCategory } = GROUPS[kind];
  const group = file[key] ?? {};
  if (Array.isArray(group)) return { ...file, [key]: [...group, text] };
  if (!isObject(group))
    throw new Refusal(`In ${GUIDELINES_FILE}, ${key} should be an object of lists.`, {
      next: 'Mend it, then try again.',
    });
  const name = category ?? usualCategory;
  return { ...file, [key]: { ...group, [name]: [...asList(Object.hasOwn(group, name) ? group[name] : []), text] } };
}
