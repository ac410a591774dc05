// Reading what a test runner printed, without knowing which runner it is.

const FAILURE = /\bnot ok\b|fail|error|assert|panic|expect|[✕✖✗×●]|^\s*\d+\) |^E {2}/i;
/** Passing tests have names with such words in them too, and a count says nothing of which test it was. */
const NO_FAILURE =
  /^\s*(?:[✓✔√]|ok \d|# Subtest|PASS\b|--- PASS|=== RUN|at |npm (?:error|ERR)|\$ )|\bPASSED\b|\.\.\. ok$|\d+ (?:failed|failing|errors?)\b|^\W*fail +\d+$/;
const CONTEXT_LINES = 6;

const isFailure = (line: string): boolean => FAILURE.test(line) && !NO_FAILURE.test(line);

export const failureLinesIn = (output: readonly string[]): string[] => output.filter(isFailure);

/** A line that names a failed test, where a number may be all that tells it from the next. */
const TITLE = /^\s*(?:not ok \d+|\d+\)|[✕✖✗×●]|(?:--- )?FAIL(?:ED)?:?) (?<title>.+?)(?: - .*| \(?[\d.]+ ?m?s\)?)?$/;

/** Times, counts, line numbers, addresses and temporary folders differ from run to run. */
const gistOf = (line: string): string =>
  TITLE.exec(line)?.groups?.title ??
  line.replace(/0x[\da-f]+|\/(?:tmp|var\/folders)\/[^\s'"]+|[\d.]*\d\s?(?:m?s\b)?|[()\s]/g, '');

const FAILED_TEST =
  /^\s*(?:not ok \d|FAIL(?:ED)?\b|--- FAIL|E {2}|at .*:\d+:\d+\)?$)|\b[1-9]\d* (?:failed|failing)\b|^\W*fail +[1-9]/;
const LINTER =
  /^\W*\d+ problems? \([1-9]\d* errors?|^ESLint found too many warnings|Code style issues found|^(?:semi)?standard: |Some errors were emitted while|^\d+ files? would be reformatted|^Oh no! /;
const COVERAGE = /coverage.*(?:threshold|not reached|is less than)|^FAIL Required test coverage/i;

/** A script such as `eslint . && c8 --100 mocha` can fail although no test did. */
export function whatFailed(output: readonly string[]): 'tests' | 'linter' | 'coverage' {
  if (output.some((line) => FAILED_TEST.test(line) && !COVERAGE.test(line))) return 'tests';
  if (output.some((line) => LINTER.test(line))) return 'linter';
  return output.some((line) => COVERAGE.test(line)) ? 'coverage' : 'tests';
}

/** Jest and pytest show the code around a failure, with an arrow at its line. */
export const isPointedAt = (output: readonly string[], code: string): boolean =>
  output.some((line) => /^\s*> /.test(line) && line.includes(code));

/** Then the tests after the first failure were never asked. */
export const stopsEarly = (output: readonly string[]): boolean =>
  output.some((line) => /^[>$] .*\s(?:--bail|-b|--fail-fast)\b|stopping after \d+ failures|^Bail out!/.test(line));

/** Those of the files that a failure, or its stack, points to. A runner may print a path from a package's folder. */
export function filesBlamedIn(output: readonly string[], files: readonly string[]): string[] {
  const paths = output
    .filter((line) => isFailure(line) || /\.\w+:\d/.test(line))
    .flatMap((line) => line.match(/[\w@./-]+\.\w+/g) ?? [])
    .map((spelt) => `/${spelt.replace(/^\.?\/+/, '')}`);
  return files.filter((file) => paths.some((spelt) => spelt.endsWith(`/${file}`) || `/${file}`.endsWith(spelt)));
}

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
