// Given that the old version of a test file fails on a change: was the failing test adapted, or got rid of?
import { escapeRegExp } from '../base/text.ts';
import { type Case, casesIn, codeLinesOf, isAssertion, literalsOf, wordsOf } from './cases.ts';
import { editsOf } from './cuts.ts';
import { failureLinesIn, isPointedAt, stopsEarly } from './output.ts';
import type { Fate } from './proof.ts';
import { collectedClassesIn, focusesIn, marksIn, skipsIn } from './silencing.ts';

const TABLE_ROW = /^[[({].*\w.*[\])}],?$/;

const NO_CASE: Case = { name: '', lines: [] };

const ALIKE = 0.5;
/** A test that stands where another stood needs less in common with it to count as its new form. */
const ALIKE_IN_PLACE = 0.25;

function likeness(some: readonly string[], others: readonly string[]): number {
  const [a, b] = [wordsOf(some), wordsOf(others)];
  const shared = [...a].filter((word) => b.has(word)).length;
  return shared / (a.size + b.size - shared || 1);
}

/** `expect(true).toBe(true)` asserts nothing. */
const claimsIn = ({ lines, name }: Case): string[] =>
  lines.filter((line) => (isAssertion(line) || TABLE_ROW.test(line)) && wordsOf([line.replace(name, '')]).size > 0);

/** Also sees a row of a one-line table, and an assertion whose first line says nothing, such as `assert (`. */
function losesAssertion(old: Case, heir: Case): boolean {
  if (!old.name) return false;
  const { cut, isRewritten } = editsOf(old.lines, heir.lines, new Set());
  const isFewer = heir.lines.filter(isAssertion).length < old.lines.filter(isAssertion).length;
  return !isRewritten && (isFewer || cut.some((line) => /^@|\.each\b/.test(line)));
}

function fateOfCase(old: Case, heir: Case | undefined, elsewhere: ReadonlySet<string>): Fate {
  if (!heir) return 'deleted';
  if (skipsIn(heir.lines) > skipsIn(old.lines)) return 'skipped';
  const [before, after] = [claimsIn(old), claimsIn(heir)];
  const lost = before.filter((line) => !after.includes(line) && !elsewhere.has(line));
  const gained = after.filter((line) => !before.includes(line));
  if (lost.length === 0) return losesAssertion(old, heir) ? 'deleted' : 'adapted';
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

interface Versions {
  before: string;
  /** Empty if the file is gone. */
  after: string;
}

export interface Rewrite extends Versions {
  /** The old and new text of the other test files that the change touches, to which a test may have moved. */
  others: readonly Versions[];
  /** What the old version printed as it failed. */
  output: readonly string[];
}

export function fateOfTests(rewrite: Rewrite): Fate {
  const { before, after, others } = rewrite;
  const [renamed] = others
    .filter((other) => isRenamed(rewrite, other))
    .sort((a, b) => likeness([before], [b.after]) - likeness([before], [a.after]));
  const rest = others.filter((other) => other !== renamed);
  return fateInPlace({ ...rewrite, after: renamed?.after ?? after, others: rest });
}

const isRenamed = (left: Versions, other: Versions): boolean =>
  !left.after && !other.before && likeness([left.before], [other.after]) >= ALIKE;

function fateInPlace({ before, after, others, output }: Rewrite): Fate {
  const [olds, current] = [casesIn(before), casesIn(after)];
  const moved = others.flatMap((other) => {
    const known = new Set(casesIn(other.before).map(({ name }) => name));
    return casesIn(other.after).filter(({ name }) => !name || !known.has(name));
  });
  const wasThere = new Set(others.flatMap((other) => codeLinesOf(other.before)));
  const elsewhere = new Set(moved.flatMap(({ lines }) => lines).filter((line) => !wasThere.has(line)));
  const heirs = heirsOf(olds, current, moved);
  const [shared = NO_CASE, ...named] = olds;
  const [sharedNow = NO_CASE] = current;
  if (named.length === 0) return fateOfScript(shared, current, elsewhere, output);

  const failing = failingAmong(named, output);
  const fate = failing.map((old) => fateOfCase(old, heirs.get(old), new Set())).find((each) => each !== 'adapted');
  if (fate) return fate;
  // A new assertion somewhere else in the test does not stand in for the very one that failed.
  const cuts = failing.flatMap((old) => editsOf(old.lines, heirs.get(old)?.lines ?? [], elsewhere).cut);
  if (cuts.some((line) => isAssertion(line) && isPointedAt(output, line))) return 'deleted';
  // What silences a test may stand outside it: on its suite, on another test, in a helper or in a table.
  const isExplained = failing.some((old) => heirs.get(old)?.lines.join() !== old.lines.join());
  const rises = (countIn: (lines: readonly string[]) => number): boolean =>
    countIn(codeLinesOf(after)) > countIn(codeLinesOf(before));
  if (rises(focusesIn) || marksIn(sharedNow.lines) > marksIn(shared.lines) || (!isExplained && rises(skipsIn)))
    return 'skipped';
  if (collectedClassesIn(sharedNow.lines) < collectedClassesIn(shared.lines) && !isExplained && elsewhere.size === 0)
    return 'left-out';
  const { cut, isRewritten } = editsOf(shared.lines, sharedNow.lines, elsewhere);
  // Where a test was cut out whole, the suite around it went too, and that is no row.
  const isLost = (line: string): boolean =>
    !/(?:\{|=>|:)$/.test(line) && (isQuotedIn(output, line) || (!isExplained && !isRewritten));
  return cut.some(isLost) ? 'deleted' : 'adapted';
}

/** The tests that did fail, or may have: all of them if the runner named none, and the rest if it stopped at the first. */
function failingAmong(named: readonly Case[], output: readonly string[]): readonly Case[] {
  const reported = failureLinesIn(output).join('\n');
  const failing = named.filter(({ name }) => new RegExp(`(?<!\\w)${escapeRegExp(name)}(?!\\w)`).test(reported));
  const [first] = failing;
  if (!first) return named;
  return stopsEarly(output) ? named.slice(named.indexOf(first)) : failing;
}

/** Short values, such as `1`, are in any output. */
function isQuotedIn(output: readonly string[], line: string): boolean {
  const reported = failureLinesIn(output).join('\n');
  const telling = literalsOf(line).filter(({ length }) => length > 2);
  return telling.length > 0 && telling.every((literal) => reported.includes(literal));
}

/** A file without named tests: a script, a snapshot or a table of data. */
function fateOfScript(
  old: Case,
  current: readonly Case[],
  elsewhere: ReadonlySet<string>,
  output: readonly string[],
): Fate {
  const lines = current.flatMap((each) => each.lines);
  const gone = old.lines.filter((line) => !lines.includes(line) && !elsewhere.has(line));
  const isOnlyCut = gone.length > 0 && lines.every((line) => old.lines.includes(line));
  const isEmptied = wordsOf(lines).size === 0 && wordsOf(gone).size > 0;
  if (claimsIn(old).length === 0 && (isOnlyCut || isEmptied)) return 'deleted';
  const fate = fateOfCase(old, { name: '', lines }, elsewhere);
  const { cut, isRewritten } = editsOf(old.lines, lines, elsewhere);
  const losesRow = cut.some((line) => isQuotedIn(output, line) || !isRewritten);
  return fate === 'adapted' && losesRow ? 'deleted' : fate;
}

/** Whether tests that left one file have turned up in another. */
export function isHeirOf(left: Versions, other: Versions): boolean {
  const titlesOf = (text: string): string[] =>
    casesIn(text).flatMap((each) => (each.name ? each.name : claimsIn(each)));
  const known = new Set([...titlesOf(left.after), ...titlesOf(other.before)]);
  const arrived = new Set(titlesOf(other.after));
  return isRenamed(left, other) || titlesOf(left.before).some((mark) => !known.has(mark) && arrived.has(mark));
}
