import { diffLines } from 'diff';
import { groupBy, lazy } from '../base/collections.ts';
import { positionsIn } from '../base/text.ts';
import { type DiagramParser, judgeDiagrams } from './diagrams/judge.ts';
import { type Fault, fault, type Inspection } from './findings.ts';

export interface Version extends Inspection {
  text: string;
}

/** The faults that a change brings in. Mermaid is not asked about a diagram that the change leaves as it was. */
export async function faultsBroughtIn(before: Version, after: Version, parse: DiagramParser): Promise<Fault[]> {
  const [removed, added] = unmatched(before.diagrams, after.diagrams, (a, b) => a.source === b.source);
  const inNewDiagrams = await judgeDiagrams(added, parse);
  const inOldDiagrams = inNewDiagrams.length > 0 ? await judgeDiagrams(removed, parse) : [];

  const stretchOf = lazy(() => stretches(before.text, after.text));
  const isAlike = (old: Fault, now: Fault): boolean => old.rule === now.rule && old.subject === now.subject;
  const isInPlace = (old: Fault, now: Fault): boolean =>
    stretchOf().before(old.anchor ?? old.at) === stretchOf().after(now.anchor ?? now.at);
  // A fault is old if it is in the same place, even under a new heading, or if its part was moved elsewhere.
  const [mended, displaced] = unmatched(
    [...before.faults, ...inOldDiagrams],
    [...after.faults, ...inNewDiagrams],
    (old, now) => isAlike(old, now) && isInPlace(old, now),
  );
  const [, fresh] = unmatched(mended, displaced, (old, now) => isAlike(old, now) && old.message === now.message);
  return [...fresh, ...renumbered(before, after)];
}

/** A row is known by its smell, so one whose words or ID another row shared cannot be followed. */
function renumbered({ rows: olds = [] }: Version, { rows = [] }: Version): Fault[] {
  const [before, after] = [groupBy(olds, ({ smell }) => smell), groupBy(rows, ({ smell }) => smell)];
  const byId = groupBy(olds, ({ id }) => id);
  return rows.flatMap(({ id, smell, at }) => {
    const [old, twin] = before.get(smell) ?? [];
    if (!old || old.id === id || /^(?:TODO\b|$)/.test(smell)) return [];
    if (twin || after.get(smell)?.length !== 1 || byId.get(old.id)?.length !== 1) return [];
    return fault(
      'row-renumbered',
      at,
      `The row ${old.id} is renumbered to ${id}.`,
      `Keep ${old.id}, since issues and ADRs refer to it. A new row takes the next free number, and gaps stay.`,
      id,
    );
  });
}

/** Pairs the two lists off, and returns what is left of each. */
function unmatched<T>(olds: readonly T[], news: readonly T[], matches: (old: T, now: T) => boolean): [T[], T[]] {
  const left = [...olds];
  const fresh = news.filter((now) => {
    const index = left.findIndex((old) => matches(old, now));
    return index === -1 || left.splice(index, 1).length === 0;
  });
  return [left, fresh];
}

/** Numbers the lines of both texts so that a kept line, or a rewritten stretch, has one number on both sides. */
function stretches(before: string, after: string): Record<'before' | 'after', (offset: number) => number | undefined> {
  const numbers = { before: [] as number[], after: [] as number[] };
  let current = 0;
  for (const { added, removed, count } of diffLines(before, after, { timeout: 1000 }) ?? []) {
    for (let line = 0; line < count; line++) {
      const isKept = !added && !removed;
      if (isKept) current++;
      if (!added) numbers.before.push(current);
      if (!removed) numbers.after.push(current);
      if (isKept) current++;
    }
  }
  const [positionBefore, positionAfter] = [positionsIn(before), positionsIn(after)];
  return {
    before: (offset) => numbers.before[positionBefore(offset).line - 1],
    after: (offset) => numbers.after[positionAfter(offset).line - 1],
  };
}
