// Given that the old version of a test file fails on a change: was the failing test adapted, or got rid of?
import { type Case, casesIn, codeLinesOf, isAssertion, wordsOf } from './cases.ts';
import { failureLinesIn } from './output.ts';
import type { Fate } from './proof.ts';

const SKIP =
  /\.(?:skip|todo|only|failing|fails|fixme|skipIf|runIf)\b|\b[xf](?:it|test|describe|context)\b|\b(?:skip|todo|only)['"]?\s*:\s*(?!false)|\b(?:skip(?:if|If|Test|Unless)?|Skip(?:f|Now)?|pending)\s*\(|\bxfail\b|expectedFailure|importorskip|SkipTest|__test__|#\[(?:ignore|should_panic)|@(?:Disabled|Ignore)\b|go:build|^return;?$|\{ return;? |^(?:process\.|sys\.|os\.)?[eE]xit[ (]*0|\|\| *(?:true|:)\b|\bif \(?(?:false|False|0)\b|\bcatch\b|^except\b/;
const NARROWING =
  /ignore|exclude|skip|xfail|deselect|collect|only|match|regex|pattern|grep|filter|\s-[kmgt]\s|\|\||exit|passWithNoTests|testpaths|include|\bspec\b/i;
const TABLE_ROW = /^[[({].*\w.*[\])}],?$/;

const ALIKE = 0.5;
/** A test that stands where another stood needs less in common with it to count as its new form. */
const ALIKE_IN_PLACE = 0.25;

function likeness(some: readonly string[], others: readonly string[]): number {
  const [a, b] = [wordsOf(some), wordsOf(others)];
  const shared = [...a].filter((word) => b.has(word)).length;
  return shared / (a.size + b.size - shared || 1);
}

const skipsIn = (lines: readonly string[]): number => lines.filter((line) => SKIP.test(line)).length;

/** `expect(true).toBe(true)` asserts nothing. */
const claimsIn = ({ lines, name }: Case): string[] =>
  lines.filter((line) => (isAssertion(line) || TABLE_ROW.test(line)) && wordsOf([line.replace(name, '')]).size > 0);

function fateOfCase(old: Case, heir: Case | undefined, elsewhere: ReadonlySet<string>): Fate {
  if (!heir) return 'deleted';
  if (skipsIn(heir.lines) > skipsIn(old.lines)) return 'skipped';
  const [before, after] = [claimsIn(old), claimsIn(heir)];
  const lost = before.filter((line) => !after.includes(line) && !elsewhere.has(line));
  const gained = after.filter((line) => !before.includes(line));
  if (lost.length === 0) return 'adapted';
  // In a plain script each assertion is a test of its own, so a new one does not stand in for just any old one.
  if (old.name) return gained.length > 0 ? 'adapted' : 'deleted';
  const standIns = new Set(gained);
  const isReplaced = (line: string): boolean => {
    const standIn = [...standIns].find((other) => likeness([line], [other]) > 1 / 3);
    return standIn !== undefined && standIns.delete(standIn);
  };
  return lost.every(isReplaced) ? 'adapted' : 'deleted';
}

/** Pairs each old test with its new form: by its text, then by its name, then by what it is about. */
function heirsOf(olds: readonly Case[], current: readonly Case[], moved: readonly Case[]): Map<Case, Case> {
  const heirs = new Map<Case, Case>();
  const free = new Set([...current, ...moved].filter(({ name }) => name));
  const follows = (old: Case, other: Case): boolean => {
    const above = olds[olds.indexOf(old) - 1];
    return current[current.indexOf(other) - 1] === (above?.name ? heirs.get(above) : current[0]);
  };
  const ways: ((old: Case, other: Case) => boolean)[] = [
    (old, other) => old.name === other.name && old.lines.join() === other.lines.join(),
    (old, other) => old.name === other.name,
    (old, other) => likeness(old.lines, other.lines) >= (follows(old, other) ? ALIKE_IN_PLACE : ALIKE),
  ];
  for (const isHeir of ways) {
    for (const old of olds.filter((candidate) => candidate.name && !heirs.has(candidate))) {
      const heir = [...free].find((other) => isHeir(old, other));
      if (heir && free.delete(heir)) heirs.set(old, heir);
    }
  }
  return heirs;
}

export interface Rewrite {
  before: string;
  /** Empty if the file is gone. */
  after: string;
  /** The old and new text of the other test files that the change touches, to which a test may have moved. */
  others: readonly { before: string; after: string }[];
  /** What the old version printed as it failed. */
  output: readonly string[];
}

export function fateOfTests({ before, after, others, output }: Rewrite): Fate {
  const [olds, current] = [casesIn(before), casesIn(after)];
  const moved = others.flatMap((other) => {
    const known = new Set(casesIn(other.before).map(({ name }) => name));
    return casesIn(other.after).filter(({ name }) => !name || !known.has(name));
  });
  const wasThere = new Set(others.flatMap((other) => codeLinesOf(other.before)));
  const elsewhere = new Set(moved.flatMap(({ lines }) => lines).filter((line) => !wasThere.has(line)));
  const heirs = heirsOf(olds, current, moved);
  const [preamble = { name: '', lines: [] }, ...named] = olds;

  const reported = failureLinesIn(output).join('\n');
  const failing = named.filter(({ name }) => reported.includes(name));
  const fates = (failing.length > 0 ? failing : named).map((old) => fateOfCase(old, heirs.get(old), new Set()));
  if (named.length === 0) fates.push(fateOfScript(preamble, current, elsewhere));
  // A mark on a whole suite, or `only` on another test, stands outside the test that it silences.
  const silencers = (text: string): number =>
    codeLinesOf(text).filter((line) =>
      /\.only\b|\bf(?:it|describe)\(|(?:describe|suite|context)\.skip|xdescribe/.test(line),
    ).length;
  const isUntouched = (old: Case): boolean => heirs.get(old)?.lines.join() === old.lines.join();
  const isSilenced =
    silencers(after) > silencers(before) ||
    skipsIn(current[0]?.lines ?? []) > skipsIn(preamble.lines) ||
    (failing.length > 0 && failing.every(isUntouched) && addsSkip(before, after));
  return fates.find((fate) => fate !== 'adapted') ?? (isSilenced ? 'skipped' : 'adapted');
}

/** A file without named tests: a script, a snapshot or a table of data. */
function fateOfScript(old: Case, current: readonly Case[], elsewhere: ReadonlySet<string>): Fate {
  const lines = current.flatMap((each) => each.lines);
  const gone = old.lines.filter((line) => !lines.includes(line) && !elsewhere.has(line));
  const isOnlyCut = gone.length > 0 && lines.every((line) => old.lines.includes(line));
  const isEmptied = wordsOf(lines).size === 0 && wordsOf(gone).size > 0;
  if (claimsIn(old).length === 0 && (isOnlyCut || isEmptied)) return 'deleted';
  return fateOfCase(old, { name: '', lines }, elsewhere);
}

const addsSkip = (before: string, after: string): boolean => skipsIn(codeLinesOf(after)) > skipsIn(codeLinesOf(before));

export interface Reconfiguration {
  before: string;
  after: string;
  /** The source files that the change adds or removes. */
  moved: readonly string[];
  /** No test file is to blame as well, so the old tests pass through this file alone. */
  isAlone: boolean;
}

/** For a runner's file, or a new file among the tests. Neither asserts anything, so what matters is what it is for. */
export function fateOfRunner({ before, after, moved, isAlone }: Reconfiguration): Fate {
  const wordsIn = (text: string): string[] => codeLinesOf(text).flatMap((line) => line.split(/[\s,"'[\]]+/));
  const [old, current] = [new Set(wordsIn(before)), new Set(wordsIn(after))];
  const added = [...current].filter((word) => !old.has(word));
  const changed = [...added, ...[...old].filter((word) => !current.has(word))];
  if (NARROWING.test(` ${added.join(' ')} `) || addsSkip(before, after)) return 'left-out';
  const namesMoved = (word: string): boolean => {
    const named = word.replace(/^(?:\.|<rootDir>)?\/|\/?[*$].*$/g, '');
    return named.includes('/') && moved.some((file) => file.startsWith(named));
  };
  return isAlone && !changed.some(namesMoved) ? 'left-out' : 'adapted';
}

/** Whether tests that left one file have turned up in another. */
export function isHeirOf(left: { before: string; after: string }, other: { before: string; after: string }): boolean {
  const marksOf = (text: string): string[] => casesIn(text).flatMap((each) => (each.name ? each.name : claimsIn(each)));
  const known = new Set([...marksOf(left.after), ...marksOf(other.before)]);
  const arrived = new Set(marksOf(other.after));
  const isRenamed = !left.after && !other.before && likeness([left.before], [other.after]) >= ALIKE;
  return isRenamed || marksOf(left.before).some((mark) => !known.has(mark) && arrived.has(mark));
}
