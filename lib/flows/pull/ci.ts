import { unique } from '../../base/collections.ts';
import type { Checks } from '../../github/checks.ts';
import type { Sighting } from './review-log.ts';

/** Only `passed` and `waived` are green. */
export type CiState = 'passed' | 'waived' | 'failed' | 'pending' | 'missing' | 'none' | 'unreadable';

export interface Ci {
  state: CiState;
  /** Checks that should report on this commit, and have not. */
  missing: string[];
}

const namesOf = (checks: Checks): string[] => (checks.kind === 'some' ? checks.checks.map(({ name }) => name) : []);

export function sight(last: Sighting | undefined, commit: string, checks: Checks, now: number): Sighting {
  if (last?.commit === commit) return { ...last, checks: namesOf(checks) };
  return { commit, at: now, checks: namesOf(checks), expected: last?.checks ?? [] };
}

interface Expectations {
  required: readonly string[];
  /** The checks of the commit before. A path filter may leave some out, so they are awaited only while it is early. */
  usual: readonly string[];
  /** So soon after the push that checks may still be registering. */
  isEarly: boolean;
  /** The user has said that the repository has no CI. */
  hasNoCi: boolean;
}

export function judgeCi(checks: Checks, { required, usual, isEarly, hasNoCi }: Expectations): Ci {
  if (checks.kind === 'unreadable') return { state: 'unreadable', missing: [] };
  const states = checks.kind === 'some' ? checks.checks.map(({ state }) => state) : [];
  const missing = unique([...required, ...(isEarly ? usual : [])]).filter((name) => !namesOf(checks).includes(name));
  const stateOf = (): CiState => {
    if (states.includes('failed')) return 'failed';
    if (states.includes('pending')) return 'pending';
    if (missing.length > 0) return isEarly ? 'pending' : 'missing';
    if (states.length > 0) return 'passed';
    if (hasNoCi) return 'waived';
    return isEarly ? 'pending' : 'none';
  };
  return { state: stateOf(), missing };
}
