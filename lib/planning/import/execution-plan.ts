import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asList, asObject, asObjects, asTexts, type JsonObject } from '../../base/json.ts';
import { LIMITS, refusePast } from '../limits.ts';
import type { Plan, Source } from './plan.ts';

/** Each issue waits for the issues of the waves that its own depends on. A wave that does not say follows the one before. */
export function executionPlan(data: JsonObject, { name }: Source): Plan {
  const waves = asObjects(data.waves)
    .map(({ wave, issue_ids, depends_on_waves }, index) => ({
      number: numberOf(wave ?? index + 1),
      ids: asTexts(issue_ids),
      after: depends_on_waves,
    }))
    .sort((a, b) => a.number - b.number);
  const direct = new Map(Object.entries(asObject(data.issue_dependencies)));
  const ids = unique([...asTexts(data.issue_ids), ...waves.flatMap((wave) => wave.ids), ...direct.keys()]);
  refusePast(LIMITS.items, waves.length, 'waves', name);
  refusePast(LIMITS.items, ids.length, 'issues', name);
  if (ids.length === 0) throw new Refusal(`${name} names no issues.`, { next: 'Give each wave its issue_ids.' });

  const dependencies = new Map(ids.map((id) => [id, unique(asTexts(direct.get(id)))]));
  for (const [index, wave] of waves.entries()) {
    const named = asList(wave.after).map((number) => {
      const found = waves.find((other) => other.number === numberOf(number));
      if (found) return found;
      throw new Refusal(
        `In ${name}, wave ${wave.number} depends on wave ${JSON.stringify(number)}, which is not there.`,
        {
          next: 'Mend its depends_on_waves, then try again.',
        },
      );
    });
    const before = wave.after == null ? waves.slice(Math.max(0, index - 1), index) : unique(named);
    const needed = unique(before.flatMap((other) => other.ids));
    for (const id of unique(wave.ids)) dependencies.set(id, unique([...(dependencies.get(id) ?? []), ...needed]));
  }
  return { kind: 'execution-plan', drafts: [], warnings: [], dependencies };
}

const numberOf = (value: unknown): number => (typeof value === 'object' ? Number.NaN : Number(value));
