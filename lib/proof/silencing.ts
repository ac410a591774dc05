// The ways in which test code is kept from running, or from failing.

/** These have no other use. */
const MARK =
  /\.(?:skip|todo|only|failing|fails|fixme|skipIf|runIf)\b|\b[xf](?:it|test|describe|context)\s*[.(]|\b(?:skip|todo|only)['"]?\s*:\s*(?!false|\s)|\b(?:skip(?:if|If|Test|Unless)?|Skip(?:f|Now)?|pending)\s*\(|\bxfail\b|expectedFailure|importorskip|SkipTest|__test__|#\[(?:ignore|should_panic)|@(?:Disabled|Ignore)\b|go:build|\bif \(?(?:false|False|0)\b/;
/** These have honest uses too, as in a helper. */
const ESCAPE =
  /(?:^|[{):;] ?)return(?: None| undefined| done\(\))?(?:;|$| ?\})|^return\s*(?:#|\/\/)|^(?:process\.|sys\.|os\.)?[eE]xit[ (]*(?:0|\))|\|\| *(?:true\b|:|exit 0)|^set \+e|\bcatch\b|^except\b|\bsuppress\(/;
const FOCUS = /\.only\b|\bf(?:it|describe)\(/;
/** Python's runners go by a class's name or its base. */
const COLLECTED_CLASS = /^class (?:Test|.*TestCase)/;

const counter =
  (...patterns: RegExp[]) =>
  (lines: readonly string[]): number =>
    lines.filter((line) => patterns.some((pattern) => pattern.test(line))).length;

export const marksIn = counter(MARK);
export const skipsIn = counter(MARK, ESCAPE);
export const focusesIn = counter(FOCUS);
export const collectedClassesIn = counter(COLLECTED_CLASS);
