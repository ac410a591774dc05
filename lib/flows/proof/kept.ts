// The base's tests and runner configuration, on the change's source. Where that fails, it finds out which files are to blame.
import { type Entry, entriesAt, storeText, textOf, withFiles } from '../../git/trees.ts';
import { codeLinesOf } from '../../proof/cases.ts';
import { isStatic, mentions } from '../../proof/commands.ts';
import { fateOfTests, isHeirOf } from '../../proof/fate.ts';
import { excerptOf, failureLinesIn, filesBlamedIn, hasNewFailure } from '../../proof/output.ts';
import type { Casualty, Evidence, Fate } from '../../proof/proof.ts';
import { fateOfRunner } from '../../proof/runner-fate.ts';
import { focusesIn } from '../../proof/silencing.ts';
import { canSpoil, spoilt } from '../../proof/spoiling.ts';
import { asFiles, type Change, type Reversal, rolesAt } from './change.ts';
import { askTests, type ProofBench, wasCutShort } from './test-runs.ts';
import type { Trial } from './trial.ts';

/** After this many runs, the files that are still in doubt are blamed together. */
const MOST_PROBES = 16;
const EXCERPT_LINES = 20;
/** A failure that points to more files than this is not traced to them. */
const MOST_SPOILT = 6;

interface Culprit {
  reversal: Reversal;
  output: string[];
}

interface Inquiry {
  bench: ProofBench;
  change: Change;
  /** The commands that failed. */
  tests: string[];
  /** The base's test files. */
  oldTests: string[];
}

const outputOf = ({ failures }: Trial): string[] => failures.flatMap(({ output }) => output);
const isOldTest = ({ role, before }: Reversal): boolean => role === 'test' && before !== undefined;

/** A solution's command is written for the new tests, so it counts only where it runs an old one that the checks may not. */
function commandsForKept(
  { settings: { checks } }: ProofBench,
  { files, ofTests }: Change,
  commands: readonly string[],
): string[] {
  const tests = commands.filter((line) => !isStatic(line));
  const hasChecks = tests.some((line) => checks.includes(line));
  const runsOldTests = (line: string): boolean =>
    !files.some(({ file, before }) => !before && mentions(line, file)) &&
    (!hasChecks || ofTests.some(({ file }) => mentions(line, file)));
  return tests.filter((line) => checks.includes(line) || runsOldTests(line));
}

async function testFilesAt(bench: ProofBench, commit: string, commands: readonly string[]): Promise<string[]> {
  const [entries, roleOf] = await Promise.all([
    entriesAt(bench.project.root, commit),
    rolesAt(bench, commit, commands),
  ]);
  return [...entries.keys()].filter((file) => roleOf(file) === 'test');
}

export async function runKept(
  bench: ProofBench,
  change: Change,
  commands: readonly string[],
): Promise<Pick<Evidence, 'kept' | 'casualties'>> {
  if (change.ofTests.length === 0) return { kept: 'not-run', casualties: [] };
  const oldTests = await testFilesAt(bench, change.base, commands);
  // A project's first tests have no old one to silence, and most runners fail where they find none.
  const ofTests = change.ofTests.filter(({ role }) => role !== 'test' || oldTests.length > 0);
  const found = await keep(bench, { ...change, ofTests }, commands, oldTests);
  const onlyTests = ofTests.filter(({ role }) => role === 'test');
  if (found.kept !== 'inconclusive' || onlyTests.length === ofTests.length) return found;
  // The old scripts may not suit the new source, as where they build it. That must not cover for a dropped test.
  const narrower = await keep(bench, { ...change, ofTests: onlyTests }, commands, oldTests);
  return narrower.kept === 'failed' ? narrower : found;
}

async function keep(
  bench: ProofBench,
  change: Change,
  commands: readonly string[],
  oldTests: string[],
): Promise<Pick<Evidence, 'kept' | 'casualties'>> {
  const wanted = change.ofTests.length > 0 ? commandsForKept(bench, change, commands) : [];
  if (wanted.length === 0) return { kept: 'not-run', casualties: [] };
  const trial = await askTests(
    bench,
    await withFiles(bench.project.layout, change.head, asFiles(change.ofTests)),
    wanted,
    'kept',
  );
  if (trial.failures.length === 0) return { kept: 'passed', casualties: [] };
  if (wasCutShort(trial)) return { kept: 'inconclusive', casualties: [] };

  const inquiry = { bench, change, oldTests, tests: trial.failures.map(({ run }) => run.command) };
  const culprits = await findCulprits(inquiry, trial);
  const onBase = await askTests(bench, change.base, inquiry.tests, 'base');
  const isAlone = !culprits.some(({ reversal }) => isOldTest(reversal));
  const casualties: Casualty[] = [];
  for (const culprit of culprits) {
    const { reversal, output } = culprit;
    if (await isOnlyNeeded(inquiry, culprit, culprits)) continue;
    const fate = await fateOf(inquiry, culprit, isAlone);
    if (fate === 'adapted' && !reversal.before && !isAlone) continue;
    const failedBefore = await didFailBefore(inquiry, culprit, culprits, onBase);
    casualties.push({ file: reversal.file, fate, output: excerptOf(output, EXCERPT_LINES), failedBefore });
  }
  return { kept: 'failed', casualties };
}

/**
 * Goes from the change, which passes, towards the base's tests, which do not, and keeps each step that does no harm. Old
 * tests go back first, since their new forms may need the new helpers and configuration.
 */
async function findCulprits({ bench, change, tests }: Inquiry, kept: Trial): Promise<Culprit[]> {
  const all = change.ofTests.toSorted((a, b) => Number(isOldTest(b)) - Number(isOldTest(a)));
  const harmless: Reversal[] = [];
  const culprits: Culprit[] = [];
  let probes = 0;
  const examine = async (group: Reversal[]): Promise<void> => {
    const undone = [...harmless, ...group];
    const trial =
      undone.length === all.length || probes++ >= MOST_PROBES
        ? kept
        : await askTests(bench, await withFiles(bench.project.layout, change.head, asFiles(undone)), tests, 'file');
    if (trial.failures.length === 0) harmless.push(...group);
    else if (group.length === 1 || probes > MOST_PROBES)
      culprits.push(...group.map((reversal) => ({ reversal, output: outputOf(trial) })));
    else {
      const half = Math.ceil(group.length / 2);
      await examine(group.slice(0, half));
      await examine(group.slice(half));
    }
  };
  await examine(all);
  return culprits;
}

/** A new test or helper is missed by the new form of another culprit. That is no fault of its own, unless it silences others. */
async function isOnlyNeeded({ bench }: Inquiry, { reversal }: Culprit, all: readonly Culprit[]): Promise<boolean> {
  const isNewTest = ({ role, before }: Reversal): boolean => role === 'test' && !before;
  if (!isNewTest(reversal) || all.every((other) => isNewTest(other.reversal))) return false;
  return focusesIn(codeLinesOf(await textOf(bench.project.root, reversal.after))) === 0;
}

async function fateOf(inquiry: Inquiry, { reversal, output }: Culprit, isAlone: boolean): Promise<Fate> {
  const { bench, change } = inquiry;
  const textsOf = async ({ file, to, after }: Reversal): Promise<{ file: string; before: string; after: string }> => ({
    file,
    before: await textOf(bench.project.root, to),
    after: await textOf(bench.project.root, after),
  });
  const texts = await textsOf(reversal);
  if (!isOldTest(reversal)) {
    const moved = change.ofSource.filter(({ before, after }) => !before || !after).map(({ file }) => file);
    return fateOfRunner({ ...texts, moved, isAlone, runsFailing: await runsFailing(inquiry, output) });
  }
  const others = [];
  for (const other of change.ofTests)
    if (other !== reversal && other.role === 'test' && other.after) others.push(await textsOf(other));
  const fate = fateOfTests({ ...texts, others, output });
  if (fate !== 'adapted') return fate;
  const heirs = others.filter((other) => isHeirOf(texts, other)).map(({ file }) => file);
  if (heirs.length === 0) return reversal.after ? fate : 'deleted';
  return (await isAnyRun(inquiry, heirs)) ? fate : 'left-out';
}

/** Tests may have moved out of the runner's sight. If it runs their files, it will notice that they are spoilt. */
async function isAnyRun({ bench, change, tests }: Inquiry, files: readonly string[]): Promise<boolean> {
  const { root, layout } = bench.project;
  const entries = await entriesAt(root, change.head);
  const spoil = async (file: string): Promise<[string, Entry]> => {
    const entry = entries.get(file);
    return [file, await storeText(root, spoilt(file, await textOf(root, entry)), entry?.mode)];
  };
  const commit = await withFiles(layout, change.head, new Map(await Promise.all(files.map(spoil))));
  return (await askTests(bench, commit, tests, 'file')).failures.length > 0;
}

/** Whether the change's configuration still runs each test file that failed with the old one, if those are known. */
async function runsFailing(inquiry: Inquiry, output: readonly string[]): Promise<boolean | undefined> {
  const isGone = (file: string): boolean => inquiry.change.files.some((each) => each.file === file && !each.after);
  const failing = filesBlamedIn(output, inquiry.oldTests).filter((file) => canSpoil(file) && !isGone(file));
  if (failing.length === 0 || failing.length > MOST_SPOILT) return undefined;
  for (const file of failing) if (!(await isAnyRun(inquiry, [file]))) return false;
  return true;
}

/** A base that fails excuses only the very failure that it has. */
async function didFailBefore(
  { bench, change, tests }: Inquiry,
  culprit: Culprit,
  all: readonly Culprit[],
  onBase: Trial,
): Promise<boolean> {
  const onBaseWith = async (changed: readonly Culprit[]): Promise<Trial> => {
    const files = new Map(changed.map(({ reversal }) => [reversal.file, reversal.after]));
    return askTests(bench, await withFiles(bench.project.layout, change.base, files), tests, 'file');
  };
  const fails = ({ failures }: Trial): boolean => failures.some(({ stage }) => stage === 'check');
  if (!fails(onBase)) return false;
  const alone = all.length === 1 ? onBase : await onBaseWith(all.filter((other) => other !== culprit));
  if (!fails(alone) || hasNewFailure(culprit.output, outputOf(alone))) return false;
  // Where the runner says nothing, the failure is this file's if it goes away with it.
  return failureLinesIn(culprit.output).length > 0 || !fails(await onBaseWith(all));
}
