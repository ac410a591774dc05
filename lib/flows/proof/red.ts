import { withFiles } from '../../git/trees.ts';
import { isStatic, onlyLooks } from '../../proof/commands.ts';
import type { Outcome } from '../../proof/proof.ts';
import { isConclusive } from './bench.ts';
import { asFiles, type Change, type Reversal } from './change.ts';
import { askTests, type ProofBench, wasCutShort } from './test-runs.ts';

/** Runs the change's tests with these parts of it undone: a solution's narrower commands first, and then the checks. */
export async function runWithout(
  bench: ProofBench,
  head: string,
  undone: readonly Reversal[],
  commands: readonly string[],
): Promise<Outcome> {
  const { checks } = bench.settings;
  const tests = commands.filter((line) => !isStatic(line));
  const rounds = [
    tests.filter((line) => !checks.includes(line) && !onlyLooks(line)),
    tests.filter((line) => checks.includes(line)),
  ];
  let outcome: Outcome = 'not-run';
  for (const round of rounds.filter(({ length }) => length > 0)) {
    const trial = await askTests(bench, await withFiles(bench.project.layout, head, asFiles(undone)), round, 'red');
    if (!isConclusive(trial) || wasCutShort(trial)) return 'inconclusive';
    if (trial.failures.length > 0) return 'failed';
    outcome = 'passed';
  }
  return outcome;
}

/** The change's tests, on the base's source. */
export async function runRed(
  bench: ProofBench,
  { head, ofTests, ofSource }: Change,
  commands: readonly string[],
): Promise<Outcome> {
  const bringsTests = ofTests.some(({ after }) => after);
  return bringsTests && ofSource.length > 0 ? runWithout(bench, head, ofSource, commands) : 'not-run';
}
