// Running only the commands that can say something about tests, on a tree other than the change's own.
import type { CommandRun } from '../../planning/receipt.ts';
import { whatFailed } from '../../proof/output.ts';
import { type Bench, passOrHold, recallOrHold } from './bench.ts';
import type { Failure, Trial } from './trial.ts';

/** A bench on which the change's commands have passed. */
export interface ProofBench extends Bench {
  passed: readonly CommandRun[];
}

/** Earlier commands that built something run too, since the tests may need that. Their own failure does not count. */
export async function runTests(
  bench: ProofBench,
  commit: string,
  tests: readonly string[],
  purpose: string,
): Promise<Trial> {
  const last = bench.passed.findLastIndex(({ command }) => tests.includes(command));
  const commands = bench.passed
    .filter(({ command, builds }, index) => tests.includes(command) || (builds && index < last))
    .map(({ command }) => command);
  const run = purpose === 'base' ? passOrHold : recallOrHold;
  const trial = await run(bench, commit, commands, { purpose, keepGoing: true });
  return {
    ...trial,
    failures: trial.failures.filter(
      ({ stage, run }) => stage === 'setup' || (tests.includes(run.command) && run.exit_code !== 0),
    ),
  };
}

/** A mixed tree may well fall short of a coverage threshold, and that is no test's failure. */
export async function askTests(...args: Parameters<typeof runTests>): Promise<Trial> {
  const trial = await runTests(...args);
  const counts = ({ stage, run, output }: Failure): boolean =>
    stage === 'setup' || run.timed_out === true || whatFailed(output) !== 'coverage';
  return { ...trial, failures: trial.failures.filter(counts) };
}

/** The run failed before any test could: in `setup`, or at a linter in the same script. */
export const wasCutShort = ({ failures }: Trial): boolean =>
  failures.length > 0 && failures.every(({ stage, output }) => stage === 'setup' || whatFailed(output) === 'linter');
