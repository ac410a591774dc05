import { groupBy, unique } from '../base/collections.ts';
import type { Casualty, Concern, Evidence, Fate, Grade } from './proof.ts';
import { someOf } from './wording.ts';

const MAX_OUTPUT_LINES = 30;

export const heldAgainst = ({ casualties }: Evidence): Casualty[] =>
  casualties.filter(({ failedBefore }) => !failedBefore);

/** A real fix covers for an old test that was adapted to it, but never for one that was dropped. */
export const weakenings = (evidence: Evidence): Casualty[] =>
  heldAgainst(evidence).filter(({ fate }) => fate !== 'adapted' || evidence.red !== 'failed');

export function gradeOf(evidence: Evidence): Grade {
  if (evidence.checks === 'none') return 'unverified';
  if (evidence.checks === 'failed') return 'failed';
  if (weakenings(evidence).length > 0) return 'weakened';
  return evidence.red === 'failed' ? 'proved' : 'checked';
}

const WHAT_WAS_DONE: Record<Fate, (files: string) => string> = {
  adapted: (files) => `it rewrites what ${files} expected`,
  deleted: (files) => `it deletes tests or assertions from ${files}`,
  skipped: (files) => `it skips tests in ${files}`,
  'left-out': (files) => `it leaves tests out of the run through ${files}`,
};

function concernAbout(kind: Concern['kind'], opening: string, casualties: readonly Casualty[]): Concern[] {
  if (casualties.length === 0) return [];
  const deeds = [...groupBy(casualties, ({ fate }) => fate)].map(([fate, some]) =>
    WHAT_WAS_DONE[fate](someOf(some.map(({ file }) => file))),
  );
  const outputs = unique(casualties.map(({ output }) => output.join('\n')));
  const share = Math.ceil(MAX_OUTPUT_LINES / outputs.length);
  return [
    {
      kind,
      files: casualties.map(({ file }) => file),
      message: `${opening}, and ${deeds.join('; ')}.`,
      output: outputs.flatMap((text) => text.split('\n').slice(0, share)).filter(Boolean),
    },
  ];
}

export function concernsOf(evidence: Evidence): Concern[] {
  const inconclusive = (what: string): Concern => ({
    kind: 'inconclusive',
    files: [],
    message: `${what} could not be run to the end, so they show nothing.`,
  });
  const excused = evidence.casualties.filter(({ failedBefore }) => failedBefore);
  return [
    ...concernAbout('changed-tests', 'The old tests fail on this change', heldAgainst(evidence)),
    ...concernAbout('failing-base', 'Some old tests failed before this change too', excused),
    ...(evidence.red === 'inconclusive' ? [inconclusive('Without the change, the new tests')] : []),
    ...(evidence.kept === 'inconclusive' ? [inconclusive('With the change, the old tests')] : []),
  ];
}
