// One run of the checks for several items, and the proof of each.
import { unique } from '../../base/collections.ts';
import { withFiles } from '../../git/trees.ts';
import type { Receipt } from '../../planning/receipt.ts';
import { weakenings } from '../../proof/grade.ts';
import { type Assurance, type Concern, type Evidence, withoutProof } from '../../proof/proof.ts';
import { logFile, type Project } from '../project.ts';
import { readChange } from '../proof/change.ts';
import { type Checked, check, flakeConcern, outcomeOfChecks } from '../proof/judge.ts';
import { runKept } from '../proof/kept.ts';
import { runRed } from '../proof/red.ts';
import { settingsConcerns } from '../proof/rules.ts';
import type { Failure } from '../proof/trial.ts';
import { inProject } from '../proof/unsealed.ts';
import type { Car, Coupled } from './cars.ts';
import { Rejection, receiptFor } from './landing.ts';

type Kept = Pick<Evidence, 'kept' | 'casualties'>;

export type Verdict =
  | { kind: 'passed'; receipts: Map<Car, Receipt> }
  | { kind: 'failed'; checked: Checked }
  /** The checks pass, but there is something against these. It may be a neighbour's doing, so each needs a run of its own. */
  | { kind: 'doubted'; cars: Car[] }
  | { kind: 'objected'; car: Car; objection: Rejection };

interface History {
  /** The commands of items that have just landed, which must not be undone. */
  carried?: readonly string[];
  /** How this very tree failed before. */
  failure?: Failure;
}

/** `chain` holds the items in order, each coupled to the one before. */
export async function judgeBatch(project: Project, chain: readonly Coupled[], history: History = {}): Promise<Verdict> {
  const [first, last] = [chain[0] as Coupled, chain.at(-1) as Coupled];
  const { queue, item, workplace } = first.car;
  const log = chain.length === 1 ? first.car.log : logFile(project, queue.id, `${item.id}-to-${last.car.item.id}`);
  const commands = unique([...chain.flatMap(({ car }) => car.detail.commands), ...(history.carried ?? [])]);
  const candidate = {
    base: first.from,
    head: last.commit,
    commands,
    checkout: workplace.worktree,
    fallback: inProject(),
  };
  const checked = await check({ project, settings: project.settings, log }, candidate);
  if (checked.failure) return { kind: 'failed', checked };

  const isProving =
    project.settings.proof !== 'off' && commands.length > 0 && chain.some(({ car }) => !car.submission.earlier);
  const keep = async (fresh?: boolean): Promise<Kept> => {
    const bench = { ...checked.bench, fresh };
    return isProving
      ? runKept(bench, await readChange(bench, first.from, last.commit, commands), commands)
      : withoutProof('none');
  };
  const reds = await Promise.all(
    chain.map((coupled) => (isProving ? redOf(checked, first.from, coupled) : ('not-run' as const))),
  );
  const flakes = history.failure ? [flakeConcern(history.failure.run.command)] : [];
  const hear = (kept: Kept, concerns: readonly Concern[]): Promise<Heard[]> =>
    Promise.all(
      chain.map((coupled, index) => hearOne(checked, coupled, { ...kept, red: reds[index] ?? 'not-run' }, concerns)),
    );

  let heard = await hear(await keep(), flakes);
  const doubted = heard.filter(({ isDoubted }) => isDoubted).map(({ coupled }) => coupled.car);
  if (doubted.length > 0 && chain.length > 1) return { kind: 'doubted', cars: doubted };
  if (doubted.length > 0) {
    const again = await keep(true);
    heard = await hear(again, again.kept === 'passed' ? [...flakes, flakeConcern('the old tests')] : flakes);
  }
  const receipts = new Map<Car, Receipt>();
  const finished_at = new Date().toISOString();
  for (const { coupled, outcome } of heard) {
    const { car, from, commit, commits, files } = coupled;
    if (outcome instanceof Rejection) return { kind: 'objected', car, objection: outcome };
    const own = checked.commands.filter(({ command }) => car.detail.commands.includes(command));
    const facts = { tree: last.tree, commit: last.commit, base: first.from, commits, files, commands: own, ...outcome };
    receipts.set(car, {
      ...receiptFor({ ...car, log, worker: car.submission.earlier?.worker ?? car.worker }, facts),
      head: car.submission.head,
      span: { from, to: commit },
      place: receipts.size,
      finished_at,
      shared_with: chain.filter((other) => other !== coupled).map((other) => other.car.item.id),
    });
  }
  return { kind: 'passed', receipts };
}

/** The item's tests run on the tip without its neighbours, whose tests could otherwise fail in their place. */
async function redOf({ bench }: Checked, tip: string, { car, from, commit }: Coupled): Promise<Evidence['red']> {
  if (car.submission.earlier) return 'not-run';
  const { project } = bench;
  const own = { ...bench, log: car.log };
  const change = await readChange(own, from, commit, car.detail.commands);
  if (change.ofTests.length === 0) return 'not-run';
  if (from === tip) return runRed(own, change, car.detail.commands);
  const files = new Map(change.files.map(({ file, after }) => [file, after]));
  const alone = await withFiles(project.layout, tip, files);
  return runRed(own, await readChange(own, tip, alone, car.detail.commands), car.detail.commands);
}

interface Heard {
  coupled: Coupled;
  outcome: Assurance | Rejection;
  isDoubted: boolean;
}

async function hearOne(
  checked: Checked,
  coupled: Coupled,
  found: Omit<Evidence, 'checks'>,
  more: readonly Concern[],
): Promise<Heard> {
  const { car, from, commit, files, decide } = coupled;
  const casualties = car.submission.earlier ? [] : found.casualties.filter(({ file }) => files.includes(file));
  const commands = checked.commands.filter(({ command }) => car.detail.commands.includes(command));
  const evidence = { ...found, casualties, checks: outcomeOfChecks({ commands }) };
  const concerns = [...checked.concerns, ...more, ...(await settingsConcerns(checked.bench.project, from, commit))];
  try {
    return { coupled, outcome: decide(evidence, concerns), isDoubted: weakenings(evidence).length > 0 };
  } catch (error) {
    if (error instanceof Rejection) return { coupled, outcome: error, isDoubted: true };
    throw error;
  }
}
