// What every importer takes and gives.
import { Refusal } from '../../base/errors.ts';
import { type JsonObject, parseJson } from '../../base/json.ts';
import { truncate } from '../../base/text.ts';
import { LIMITS, refusePast, withinLimits } from '../limits.ts';
import { parsePriority } from '../priority.ts';
import type { Gap } from '../solution-checks.ts';

export interface Source {
  /** As shown in messages. Its ending helps to tell the format. */
  name: string;
  text: string;
  /** Absent for typed text. */
  folder?: {
    name: string;
    read(file: string): string | undefined;
    list(subfolder: string): string[];
  };
}

export interface Draft {
  /** Keys of the record. */
  fields: JsonObject & { title: string };
  /** The drafts that must be done first, by their place in the plan. */
  needs?: number[];
  solution?: JsonObject & { tasks: JsonObject[] };
  gaps?: Gap[];
}

export interface Plan {
  kind: 'markdown' | 'tasks' | 'lite-plan' | 'workflow' | 'brainstorm' | 'execution-plan';
  drafts: Draft[];
  warnings: string[];
  /** For issues that exist already: what each must wait for. */
  dependencies?: Map<string, string[]>;
  /** The titles of what the source also holds, and was not asked for. */
  passedOver?: string[];
  /** The issue that this plan was exported from. */
  exportedFrom?: string;
}

export function refuseLongText(text: string, name: string): string {
  refusePast(LIMITS.characters, text.length, 'characters', name);
  return text;
}

export const boundedJson = (text: string, name: string): unknown =>
  withinLimits(parseJson(refuseLongText(text, name), name), name);

export function statedPriority(value: unknown, name: string): number | undefined {
  const priority = parsePriority(value);
  if (priority || value == null || value === '') return priority;
  throw new Refusal(
    `${name} has the priority ${truncate(JSON.stringify(value), 60)}, which is not one that Pathways knows.`,
    {
      next: 'Give 1 (most urgent) to 5, or critical, high, medium or low.',
    },
  );
}

export const statedTags = ({ tags, labels }: JsonObject): string[] | undefined =>
  (tags ?? labels) == null
    ? undefined
    : [tags ?? labels]
        .flat()
        .flatMap((tag) => (typeof tag === 'object' ? [] : String(tag).split(',')))
        .map((tag) => tag.trim())
        .filter(Boolean);
