// What Pathways can say of a change once its checks have run.

export type Grade = 'proved' | 'checked' | 'weakened' | 'failed' | 'unverified';

export type ConcernKind =
  | 'changed-tests'
  | 'changed-settings'
  | 'failing-base'
  | 'flaky'
  | 'stray-commit'
  | 'inconclusive'
  | 'not-isolated'
  | 'untested-file'
  | 'untouched-task'
  | 'unfinished-task'
  | 'blocked';

/** Something that a person should know before they trust a grade. */
export interface Concern {
  kind: ConcernKind;
  files: string[];
  message: string;
  /** What the run behind it printed. */
  output?: string[];
}

/** A person's word that work may land as it stands. */
export interface Acceptance {
  why: string;
  by: string;
  at: string;
}

/** The part of a receipt, of the gate's verdict and of `prove` that says how far the work is shown to be right. */
export interface Assurance {
  grade: Grade;
  concerns: Concern[];
  /** Set only where it overruled something. */
  accepted?: Acceptance;
  verified: boolean;
}

export type ProofMode = 'enforce' | 'report' | 'off';

/** A time-out or a failed setup says nothing of the tests, so it is `inconclusive`. */
export type Outcome = 'passed' | 'failed' | 'inconclusive' | 'not-run';

/** What a change did to a test that would fail otherwise. Only an `adapted` one is still asked about. */
export type Fate = 'adapted' | 'deleted' | 'skipped' | 'left-out';

/** A test or a runner's file whose old version fails on the change's source. */
export interface Casualty {
  file: string;
  fate: Fate;
  output: string[];
  /** The base fails in the same way, so it is not held against the change. */
  failedBefore: boolean;
}

export interface Evidence {
  checks: 'passed' | 'failed' | 'none';
  /** The change's tests, on the base's source. */
  red: Outcome;
  /** The base's tests, on the change's source. */
  kept: Outcome;
  casualties: Casualty[];
}

export const withoutProof = (checks: Evidence['checks']): Evidence => ({
  checks,
  red: 'not-run',
  kept: 'not-run',
  casualties: [],
});
