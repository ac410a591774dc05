// From the evidence, the plan and the `proof` setting to whether work may land.
import { concernsOf, gradeOf, heldAgainst, weakenings } from './grade.ts';
import type { Acceptance, Assurance, Concern, Evidence, ProofMode } from './proof.ts';
import { someOf } from './wording.ts';

export interface Plan {
  /** Whether a file is among those that a queue item set out to change. Other work may change any. */
  covers?(file: string): boolean;
  deletes(file: string): boolean;
}

export interface Hearing {
  mode: ProofMode;
  evidence: Evidence;
  /** Those that do not come from red or kept. */
  concerns: readonly Concern[];
  plan?: Plan;
  acceptance?: Acceptance;
}

export interface Ruling extends Assurance {
  /** Why the work may not land, although its checks pass. A person can overrule these. */
  objections: string[];
}

function objectionsOfEnforce({ evidence, concerns, plan }: Hearing): string[] {
  const weakened = weakenings(evidence)
    .map(({ file }) => file)
    .filter((file) => !plan?.deletes(file));
  const unplanned = heldAgainst(evidence)
    .map(({ file }) => file)
    .filter((file) => plan?.covers?.(file) === false && !weakened.includes(file));
  return [
    ...(weakened.length > 0 ? [`The checks pass only because it weakens ${someOf(weakened)}.`] : []),
    ...(unplanned.length > 0 ? [`It changes what ${someOf(unplanned)} expected, which its plan does not name.`] : []),
    ...messagesOf(concerns, ['untouched-task']),
  ];
}

const messagesOf = (concerns: readonly Concern[], kinds: readonly Concern['kind'][]): string[] =>
  concerns.filter(({ kind }) => kinds.includes(kind)).map(({ message }) => message);

export function rule(hearing: Hearing): Ruling {
  const { mode, evidence, acceptance } = hearing;
  const grade = gradeOf(evidence);
  const concerns = [...concernsOf(evidence), ...hearing.concerns];
  const unfinished = messagesOf(concerns, ['blocked', 'unfinished-task']);
  const strict = [...unfinished, ...objectionsOfEnforce(hearing)];
  const accepted = strict.length > 0 ? acceptance : undefined;
  const isSound = grade === 'proved' || grade === 'checked';
  const isSealed = !concerns.some(({ kind }) => kind === 'not-isolated');
  return {
    grade,
    concerns,
    accepted,
    verified: isSound && isSealed && (strict.length === 0 || accepted !== undefined),
    objections: accepted ? [] : mode === 'enforce' ? strict : unfinished,
  };
}
