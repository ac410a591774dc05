// The one way to a verdict, for landing, `finish`, `pr gate`, `pr merge` and `prove`.

import path from 'node:path';
import { kindOf } from '../../files/read.ts';
import { ignoredIn } from '../../git/files.ts';
import type { CommandRun } from '../../planning/receipt.ts';
import { likelyCauses } from '../../proof/causes.ts';
import { type Concern, type Evidence, withoutProof } from '../../proof/proof.ts';
import { type Health, healthOf, isKnownUnsealed } from './base-health.ts';
import { type Bench, hold } from './bench.ts';
import { readChange } from './change.ts';
import { runKept } from './kept.ts';
import { runRed } from './red.ts';
import type { ProofBench } from './test-runs.ts';
import { type Failure, failureLines, type Venue } from './trial.ts';

export interface Candidate {
  base: string;
  head: string;
  commands: readonly string[];
  /** Where the work was done. What git ignores there may explain a failure. */
  checkout?: string;
  /** Where to judge instead, if the base passes there and cannot pass in a room. `enforce` never does. */
  fallback?: Venue;
}

export interface Checked {
  bench: ProofBench;
  commands: CommandRun[];
  failure?: Failure;
  /** Why it failed, for a person or an executor to read. */
  explanation: string[];
  concerns: Concern[];
}

export async function causesOf(
  { project, settings }: Bench,
  { run, output }: Failure,
  checkout?: string,
  passesInCheckout?: boolean,
): Promise<string[]> {
  const isCopied = (entry: string): boolean =>
    settings.copy.some((copied) => `${entry}/`.startsWith(path.posix.join(copied, '/')));
  const main = project.layout.hasMainCheckout ? project.root : undefined;
  const checkouts = new Set([checkout, main].filter((folder) => folder && kindOf(path.join(folder, '.git'))));
  const ignored = new Set((await Promise.all([...checkouts].map((folder) => ignoredIn(folder as string)))).flat());
  return likelyCauses({
    command: run.command,
    ignored: [...ignored].filter((entry) => !isCopied(entry)),
    output,
    hasSetup: settings.setup.length > 0,
    passesInCheckout,
  });
}

/** A solution's own command is not expected to pass on the base, so it is tried there only if the room is under suspicion. */
function questionsTheRoom(
  bench: Bench,
  { stage, run }: Failure,
  causes: readonly string[],
): readonly string[] | undefined {
  const { checks, proof } = bench.settings;
  if (proof === 'enforce' || run.timed_out || run.exit_code === 0) return undefined;
  if (stage === 'setup' || checks.includes(run.command)) return checks;
  return causes.length > 0 || checks.length === 0 ? [...checks, run.command] : undefined;
}

async function checkUnsealed(bench: Bench, candidate: Candidate, { failure }: Health): Promise<Checked> {
  const message = [
    'The checks cannot pass in a clean checkout, so they ran inside the project, where other files may have helped them.',
    ...(failure ? await causesOf(bench, failure, undefined, true) : []),
    'See: pathways doctor --checks',
  ].join(' ');
  const unsealed = await check({ ...bench, unsealed: candidate.fallback }, candidate);
  return { ...unsealed, concerns: [{ kind: 'not-isolated', files: [], message }] };
}

/** Runs the commands on the candidate's own tree. */
export async function check(bench: Bench, candidate: Candidate): Promise<Checked> {
  const { base, head, checkout, fallback } = candidate;
  const known = fallback && !bench.unsealed && isKnownUnsealed(bench.project, bench.settings.checks);
  if (known) return checkUnsealed(bench, candidate, known);
  const { commands, failures } = await hold(bench, head, candidate.commands);
  const [failure] = failures;
  const checked = { bench: { ...bench, passed: commands }, commands, failure, explanation: [], concerns: [] };
  if (!failure) return checked;
  const lines = failureLines(failure, bench.log);
  if (bench.unsealed) return { ...checked, explanation: lines };
  const causes = await causesOf(bench, failure, checkout);
  const onBase = fallback && questionsTheRoom(bench, failure, causes);
  const health = onBase && (await healthOf(bench, { commit: base, commands: onBase, fallback }));
  if (health?.state === 'unsealed') return checkUnsealed(bench, candidate, health);
  return { ...checked, explanation: [...lines, ...causes] };
}

export const flakeConcern = (what: string): Concern => ({
  kind: 'flaky',
  files: [],
  message: `Something is flaky: ${what} failed once, and then passed on the same tree.`,
});

/** Gives a failure one more run before it counts. */
export async function checkTwice(bench: Bench, candidate: Candidate): Promise<Checked> {
  const first = await check(bench, candidate);
  if (!first.failure) return first;
  const second = await check(bench, candidate);
  return second.failure
    ? second
    : { ...second, concerns: [...second.concerns, flakeConcern(first.failure.run.command)] };
}

export const outcomeOfChecks = ({ commands, failure }: Pick<Checked, 'commands' | 'failure'>): Evidence['checks'] =>
  failure ? 'failed' : commands.length > 0 ? 'passed' : 'none';

/** Red and kept, for a candidate whose commands have run. It costs no run where no test changed. */
export async function gatherEvidence(
  checked: Pick<Checked, 'bench' | 'commands' | 'failure'>,
  { base, head, commands }: Candidate,
): Promise<Evidence> {
  const { bench } = checked;
  const checks = outcomeOfChecks(checked);
  if (checks !== 'passed' || bench.settings.proof === 'off') return withoutProof(checks);
  const change = await readChange(bench, base, head, commands);
  return { checks, red: await runRed(bench, change, commands), ...(await runKept(bench, change, commands)) };
}
