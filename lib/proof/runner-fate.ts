// Given that the old tests fail with the old version of a runner's file: does the new one serve them, or leave them out?
import { codeLinesOf } from './cases.ts';
import type { Fate } from './proof.ts';
import { skipsIn } from './silencing.ts';

/** Picks among the tests of a file, or changes what their failure counts for. A short flag could mean either. */
const SIFTS_TESTS =
  /skip|xfail|deselect|grep|invert|name-?pattern|python_(?:functions|classes)|\bpytest_(?:collection|pycollect|pyfunc|runtest|sessionfinish)|[\s'"=]-[a-z]|\bonly\b|\|\||\bexit(?:code)?\b/i;
const SIFTS_FILES = /ignore|exclude|collect|match|regex|pattern|filter|passWithNoTests|testpaths|include|\bspec\b/i;

export interface Reconfiguration {
  before: string;
  after: string;
  /** The source files that the change adds or removes. */
  moved: readonly string[];
  /** No test file is to blame as well, so the old tests pass through this file alone. */
  isAlone: boolean;
  /** Whether the change still runs every test file that failed. Unset where the runner named none. */
  runsFailing?: boolean;
}

/** For a runner's file, or a new file among the tests. Neither asserts anything, so what matters is what it is for. */
export function fateOfRunner({ before, after, moved, isAlone, runsFailing }: Reconfiguration): Fate {
  const [oldLines, lines] = [codeLinesOf(before), codeLinesOf(after)];
  const wordsIn = (some: string[]): Set<string> => new Set(some.flatMap((line) => line.split(/[\s,"'[\]]+/)));
  const [old, current] = [wordsIn(oldLines), wordsIn(lines)];
  const added = [...current].filter((word) => !old.has(word));
  // A filter that was there already can be widened without any telling word.
  const written = ` ${(isAlone ? lines.filter((line) => !oldLines.includes(line)) : added).join(' ')} `;
  if (runsFailing === false || SIFTS_TESTS.test(written) || skipsIn(lines) > skipsIn(oldLines)) return 'left-out';
  if (runsFailing) return 'adapted';
  if (SIFTS_FILES.test(added.join(' '))) return 'left-out';
  const namesMoved = (word: string): boolean => {
    const named = word.replace(/^(?:\.|<rootDir>)?\/|\/?[*$].*$/g, '');
    return named.includes('/') && moved.some((file) => file.startsWith(named));
  };
  const changed = [...added, ...[...old].filter((word) => !current.has(word))];
  return isAlone && !changed.some(namesMoved) ? 'left-out' : 'adapted';
}
