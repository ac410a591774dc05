// What the model writes for a report, and the checks that hold it to the facts.
import type { Prose, ProseRow } from '../../schemas/types.ts';

export interface Criterion {
  /** `AC1`, `AC2` and so on. */
  id: string;
  text: string;
}

export type Tier = 'minimal' | 'full';

/** The number of lines of a file in the committed tree, or nothing where there is no such file. */
export type LineCount = (path: string) => number | undefined;

const FULL_SHAPE = {
  decisions: ['<a choice that the journal lacks, with its reason; may be empty>'],
  connections: '<what calls the changed code, what it calls, and what else is affected>',
  verify: ['<something that a reviewer should check, and how>'],
};

const PLACE = /^(.+?)(?:(?::|#L)(\d+)(?:-L?(\d+))?)?$/s;

export const pathOfEvidence = (evidence: string): string =>
  (PLACE.exec(evidence.trim())?.[1] ?? '').replace(/^\.\//, '');

/** Why a piece of evidence does not hold, if it does not. */
export function evidenceProblem(evidence: string, linesOf: LineCount): string | undefined {
  const [, , first, last = first] = PLACE.exec(evidence.trim()) ?? [];
  const lines = linesOf(pathOfEvidence(evidence));
  if (lines === undefined) return `cites "${evidence}", which is not a committed file; write path or path:line`;
  const isInside =
    first === undefined || (Number(first) >= 1 && Number(first) <= Number(last) && Number(last) <= lines);
  return isInside ? undefined : `cites "${evidence}", and that file has lines 1 to ${lines}`;
}

function rowProblems(row: ProseRow, criteria: readonly Criterion[], linesOf: LineCount): string[] {
  const { id, criterion, status, evidence = [], note } = row;
  return [
    id === undefined && !criterion && 'needs the id of a criterion, or a criterion of its own',
    id !== undefined && !criteria.some((known) => known.id === id) && `has the id ${id}, which no criterion has`,
    status === 'Met' && evidence.length === 0 && 'is Met, which needs evidence',
    status !== 'Met' && !note?.trim() && `is ${status}, which needs a note that says why`,
    ...evidence.map((place) => evidenceProblem(place, linesOf)),
  ].filter((problem) => typeof problem === 'string');
}

export function proseProblems(prose: Prose, tier: Tier, criteria: readonly Criterion[], linesOf: LineCount): string[] {
  const { requirements = [], connections, verify = [] } = prose;
  const coverage = criteria.flatMap(({ id }) => {
    const rows = requirements.filter((row) => row.id === id).length;
    return rows === 1 ? [] : `requirements has ${rows === 0 ? 'no row' : `${rows} rows`} for ${id}`;
  });
  const rows = requirements.flatMap((row, index) =>
    rowProblems(row, criteria, linesOf).map((problem) => `requirements[${index}] ${problem}`),
  );
  const isLacking = { connections: !connections?.trim(), verify: verify.length === 0 };
  const lacking = (['connections', 'verify'] as const).filter((field) => tier === 'full' && isLacking[field]);
  const asked = lacking.map((field) => `${field} is needed in a full report: ${JSON.stringify(FULL_SHAPE[field])}`);
  return [...coverage, ...rows, ...asked];
}

/** Rows take their criterion's own words. Ids shift when the issue is edited, so later the words are what is matched. */
export const withCriteria = (prose: Prose, criteria: readonly Criterion[]): Prose => ({
  ...prose,
  requirements: prose.requirements?.map((row) => ({
    ...row,
    criterion: criteria.find(({ id }) => id === row.id)?.text ?? row.criterion,
  })),
});

/** Each text that the model wrote, by the name of its field. */
export function textsOf({ requirements = [], ...rest }: Prose): Record<string, string> {
  const rows = requirements.map(({ id, criterion, note }, index) => [
    `requirements[${index}]`,
    [id ? '' : criterion, note],
  ]);
  return Object.fromEntries(
    [...Object.entries(rest), ...rows].map(([name, value]) => [name, [value].flat().join('\n')]),
  );
}

/** The JSON to fill in. It does not pass as it stands. */
export function proseShape(tier: Tier, criteria: readonly Criterion[]): object {
  const row = {
    status: '<Met, Interpreted, Partially Met or Not Addressed>',
    evidence: ['<path:line in the committed tree; Met needs at least one>'],
    note: '<why; needed unless Met>',
  };
  return {
    summary: '<what changed and why>',
    requirements:
      criteria.length > 0
        ? criteria.map(({ id }) => ({ id, ...row }))
        : [{ criterion: '<what was asked for>', ...row }],
    ...(tier === 'full' ? FULL_SHAPE : {}),
    unrelated: ['<a finding that this change leaves alone; may be empty>'],
  };
}
