import { unique } from '../../base/collections.ts';
import type { Check, Checks } from '../../github/checks.ts';
import type { Sighting } from './review-log.ts';

/** Only `passed` and `waived` are green. `optional` is short of it only by checks that the base does not require. */
export type CiState =
  | 'passed'
  | 'waived'
  | 'failed'
  | 'pending'
  | 'unapproved'
  | 'cancelled'
  | 'skipped'
  | 'optional'
  | 'missing'
  | 'none'
  | 'unreadable';

export interface Ci {
  state: CiState;
  /** Checks that should report on this commit, and have not. */
  missing: string[];
  /** Checks that have not passed, and that the base does not require. */
  optional: string[];
}

export const listed = (checks: Checks): Check[] => (checks.kind === 'some' ? checks.checks : []);

const namesOf = (checks: Checks): string[] =>
  listed(checks).flatMap(({ name, isWholeRun }) => (isWholeRun ? [] : name));

export function sight(last: Sighting | undefined, commit: string, checks: Checks, now: number): Sighting {
  // A job that did not run may have a name that no real run has.
  const ran = listed(checks).filter(({ isSkipped, state }) => !isSkipped && state !== 'cancelled');
  const names = namesOf({ kind: 'some', checks: ran });
  if (last?.commit === commit) return { ...last, checks: names };
  return { commit, at: now, checks: names, expected: last?.checks ?? [] };
}

export interface Expectations {
  required: readonly string[];
  /** The checks of the commit before. A path filter may leave some out, so they are awaited only while it is early. */
  usual: readonly string[];
  /** So soon after the push, or after it was marked ready, that checks may still be registering. */
  isEarly: boolean;
  /** The user has said that the repository has no CI. */
  hasNoCi: boolean;
  isDraft?: boolean;
  /** Skipped because it was a draft, and not run since. */
  putOff?: readonly Check[];
  /** Workflows that marking it ready may start, and that have no new run. They are awaited only while it is early. */
  starting?: readonly string[];
  /** It is a draft, and a workflow that has not run starts when it is marked ready. */
  startsWhenReady?: boolean;
  /** The user has said to go on without the checks that the base does not require. */
  skipsOptional?: boolean;
  /** The token may not read what the base requires, so no check is known to be optional. */
  isRequiredUnknown?: boolean;
}

function stateOf(checks: readonly Check[], missing: readonly string[], expectations: Expectations): CiState {
  const { isEarly, hasNoCi, isDraft, startsWhenReady, putOff = [] } = expectations;
  const pending = checks.filter(({ state }) => state === 'pending');
  const orPending = (state: CiState): CiState => (isEarly ? 'pending' : state);
  if (checks.some(({ state }) => state === 'failed')) return 'failed';
  if (pending.length > 0) return pending.every(({ needsApproval }) => needsApproval) ? 'unapproved' : 'pending';
  // The run that cancelled it may not have registered yet.
  if (checks.some(({ state }) => state === 'cancelled')) return orPending('cancelled');
  const hasRun = checks.some(({ isSkipped }) => !isSkipped);
  const isUntested = hasRun ? checks.some((check) => putOff.includes(check)) : checks.length > 0 && !hasNoCi;
  if (isUntested && isDraft) return 'skipped';
  if (isUntested) return orPending('skipped');
  if (startsWhenReady && (missing.length > 0 || !hasRun)) return orPending('skipped');
  if (missing.length > 0) return orPending('missing');
  if (hasRun) return 'passed';
  return hasNoCi ? 'waived' : orPending('none');
}

export function judgeCi(reported: Checks, expectations: Expectations): Ci {
  if (reported.kind === 'unreadable') return { state: 'unreadable', missing: [], optional: [] };
  const { required, usual, isEarly, putOff = [], starting = [], skipsOptional, isRequiredUnknown } = expectations;
  const checks = listed(reported);
  const absent = (names: readonly string[]): string[] => names.filter((name) => !namesOf(reported).includes(name));
  const missing = unique([...absent(required), ...(isEarly ? [...absent(usual), ...starting] : [])]);
  const isOwed = (check: Check): boolean => Boolean(check.isSkipped) && required.includes(check.name);
  const isRequired = ({ name, state, run, isWholeRun }: Check): boolean => {
    if (isRequiredUnknown) return true;
    // A run without jobs may be the one that owes a required check.
    if (isWholeRun) return absent(required).length > 0;
    // A required job that needs this one is skipped by its failure, which GitHub takes for a pass.
    const hasStoppedOne =
      state !== 'passed' && run && checks.some((other) => other.run?.id === run.id && isOwed(other));
    return required.includes(name) || Boolean(hasStoppedOne);
  };
  const optional = checks.filter((check) => (check.state !== 'passed' || putOff.includes(check)) && !isRequired(check));
  const rest = checks.filter((check) => !optional.includes(check));
  // Where the base requires nothing, its checks are all that there is to go by, so only the user calls one optional.
  const isTold = required.length > 0 || skipsOptional;
  const judged = (state: CiState): Ci => ({
    state,
    missing,
    optional: isTold ? unique(optional.map(({ name }) => name)) : [],
  });

  const whole = stateOf(checks, missing, expectations);
  if (optional.length === 0) return judged(whole);
  // Something must have passed: leaving out every check is what "no CI" is for.
  const without = stateOf(rest, absent(required), { ...expectations, hasNoCi: false });
  const hasRest = rest.some(({ isSkipped }) => !isSkipped);
  if (skipsOptional && hasRest) return judged(without);
  if (required.length === 0 || whole === 'pending' || (whole === 'skipped' && expectations.isDraft))
    return judged(whole);
  return judged(without === 'passed' ? 'optional' : hasRest || without === 'pending' ? without : whole);
}
