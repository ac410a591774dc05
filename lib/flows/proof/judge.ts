// The one way to a verdict, for landing, `finish`, `pr gate`, `pr merge` and `prove`.
import path from 'node:path';
import { kindOf } from '../../files/read.ts';
import { ignoredIn } from '../../git/files.ts';
import type { CommandRun } from '../../planning/receipt.ts';
import { likelyCauses } from '../../proof/causes.ts';
import { type Concern, type Evidence, withoutProof } from '../../proof/proof.ts';
import { type Bench, hold, passOrHold } from './bench.ts';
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
  { output }: Failure,
  checkout?: string,
  passesInCheckout?: boolean,
): Promise<string[]> {
  const isCopied = (entry: string): boolean =>
    settings.copy.some((copied) => `${entry}/`.startsWith(path.posix.join(copied, '/')));
  const checkouts = new Set([checkout, project.root].filter((folder) => folder && kindOf(path.join(folder, '.git'))));
  const ignored = new Set((await Promise.all([...checkouts].map((folder) => ignoredIn(folder as string)))).flat());
  return likelyCauses({
    ignored: [...ignored].filter((entry) => !isCopied(entry)),
    output,
    hasSetup: settings.setup.length > 0,
    passesInCheckout,
  });
}

async function needsFallback(
  bench: Bench,
  { base, commands, fallback }: Candidate,
  { stage, run }: Failure,
): Promise<boolean> {
  if (!fallback || bench.settings.proof === 'enforce' || run.timed_out || run.exit_code === 0) return false;
  const { checks } = bench.settings;
  // A solution's own commands are not expected to pass on the base, unless one of them is what failed.
  const asked = commands.filter((line) => checks.includes(line) || line === run.command);
  const onBase = stage === 'setup' && asked.length === 0 ? ['exit 0'] : asked;
  const passes = async (where: Bench): Promise<boolean> =>
    (await passOrHold(where, base, onBase, { purpose: 'base' })).failures.length === 0;
  return !(await passes(bench)) && passes({ ...bench, unsealed: fallback });
}

/** Runs the commands on the candidate's own tree. */
export async function check(bench: Bench, candidate: Candidate): Promise<Checked> {
  const { commands, failures } = await hold(bench, candidate.head, candidate.commands);
  const [failure] = failures;
  const checked = { bench: { ...bench, passed: commands }, commands, failure, explanation: [], concerns: [] };
  if (!failure) return checked;
  const lines = failureLines(failure, bench.log);
  if (bench.unsealed) return { ...checked, explanation: lines };
  if (!(await needsFallback(bench, candidate, failure)))
    return { ...checked, explanation: [...lines, ...(await causesOf(bench, failure, candidate.checkout))] };
  const message = [
    'The checks cannot pass in a clean checkout, so they ran inside the project, where other files may have helped them.',
    ...(await causesOf(bench, failure, undefined, true)),
    'See: pathways doctor --checks',
  ].join(' ');
  const unsealed = await check({ ...bench, unsealed: candidate.fallback }, candidate);
  return { ...unsealed, concerns: [{ kind: 'not-isolated', files: [], message }] };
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
