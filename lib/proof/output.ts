// Reading what a test runner printed, without knowing which runner it is.

const FAILURE = /\bnot ok\b|fail|error|assert|panic|expect|[✕✖✗×●]|^\s*\d+\) |^E {2}/i;
/** Passing tests have names with such words in them too, and a count says nothing of which test it was. */
const NO_FAILURE =
  /^\s*(?:[✓✔√]|ok \d|# Subtest|PASS\b|--- PASS|=== RUN|at |npm (?:error|ERR)|\$ )|\bPASSED\b|\.\.\. ok$|\d+ (?:failed|failing|errors?)\b|^\W*fail +\d+$/;
const CONTEXT_LINES = 6;

const isFailure = (line: string): boolean => FAILURE.test(line) && !NO_FAILURE.test(line);

export const failureLinesIn = (output: readonly string[]): string[] => output.filter(isFailure);

/** Times, counts, line numbers and addresses differ from run to run. */
const gistOf = (line: string): string => line.replace(/0x[\da-f]+|[\d.]*\d\s?(?:m?s\b)?|[()\s]/g, '');

/** Whether a run reports a failure that another run does not. */
export function hasNewFailure(output: readonly string[], earlier: readonly string[]): boolean {
  const known = new Set(failureLinesIn(earlier).map(gistOf));
  return failureLinesIn(output).some((line) => !known.has(gistOf(line)));
}

/** The lines that tell of failures with what follows them, or else the last ones. */
export function excerptOf(output: readonly string[], length: number): string[] {
  const lines = output.filter((line) => line.trim() && !/^\s*(?:at |[✓✔√]|ok \d|# Subtest|duration_ms)/.test(line));
  const isNear = (index: number): boolean => lines.slice(Math.max(0, index - CONTEXT_LINES), index + 1).some(isFailure);
  const near = lines.filter((_, index) => isNear(index));
  return near.length > 0 ? near.slice(0, length) : lines.slice(-length);
}
