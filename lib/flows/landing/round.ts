// One round of the train: everything that is submitted to one queue lands, or is sent back with its reason.
import { asRefusal } from '../../base/errors.ts';
import {
  afterFailure,
  afterPass,
  nextBatch,
  type Train,
  toTheBack,
  trainOf,
  without,
} from '../../planning/queue/train.ts';
import { areJobsStopped } from '../../system/supervise.ts';
import type { Project } from '../project.ts';
import { healthOf, knownHealth } from '../proof/base-health.ts';
import type { Checked } from '../proof/judge.ts';
import type { Failure } from '../proof/trial.ts';
import { inProject } from '../proof/unsealed.ts';
import { judgeBatch } from './batch.ts';
import { type Car, type Coupled, catchUp, couple } from './cars.ts';
import { failureRejection, Rejection, rejection } from './landing.ts';
import { sendBack } from './send-back.ts';
import { landBatch } from './settle.ts';

interface Accused {
  coupled: Coupled;
  checked: Checked;
  at: number;
}

export class Round {
  readonly #project: Project;
  readonly #onOutcome: () => void;
  #tip: string;
  #train: Train<Car>;
  readonly #loners = new Set<Car>();
  readonly #landed: Car[] = [];
  /** By car and the commit that it was put on, so that splitting a batch makes no commit twice. */
  readonly #couplings = new Map<string, Coupled>();
  /** By tree. */
  readonly #failures = new Map<string, Failure>();
  /** Those that failed twice while nothing passed. The fault may be the base's or the machine's. */
  #accused: Accused[] = [];
  #hasPassedSinceFailure = false;

  constructor(project: Project, tip: string, cars: readonly Car[], onOutcome: () => void) {
    this.#project = project;
    this.#tip = tip;
    this.#train = trainOf(cars);
    this.#onOutcome = onOutcome;
  }

  /** It ends early if the branch or a submission changed under it. What is left is still submitted, for the next round. */
  async run(): Promise<void> {
    try {
      while (this.#train.waiting.length > 0 && (await this.#step()));
      await this.#judgeAccused();
    } catch (error) {
      if (areJobsStopped()) throw error;
      const { message, advice } = asRefusal(error);
      const cars = [...this.#accused.map(({ coupled }) => coupled.car), ...this.#train.waiting];
      if (cars.length === 0) throw error;
      for (const car of cars) await this.#sendBack(car, new Rejection(message, advice, 'error'));
    }
  }

  get #isBaseRed(): boolean {
    return knownHealth(this.#project, this.#tip, this.#project.settings.checks)?.state === 'red';
  }

  async #step(): Promise<boolean> {
    // On a red base any one item may be the cure, so a batch that fails tells nothing.
    const goesAlone = (car: Car): boolean =>
      this.#isBaseRed || this.#loners.has(car) || car.submission.is_suspect === true;
    const chain = await this.#chain(nextBatch(this.#train, goesAlone));
    const last = chain.at(-1);
    if (!last) return true;
    const failed = [...this.#failures.values()].map(({ run }) => run.command);
    const carried = this.#landed.flatMap(({ detail }) => detail.commands).filter((command) => failed.includes(command));
    const verdict = await judgeBatch(this.#project, chain, { carried, failure: this.#failures.get(last.tree) });
    if (verdict.kind === 'failed') {
      await this.#onFailure(chain, verdict.checked);
      return true;
    }
    this.#hasPassedSinceFailure = true;
    for (const accused of this.#accused.splice(0)) await this.#convict(accused, false);
    if (verdict.kind === 'objected') await this.#sendBack(verdict.car, verdict.objection);
    else if (verdict.kind === 'doubted') {
      for (const car of verdict.cars) this.#loners.add(car);
      this.#train = toTheBack(this.#train, verdict.cars);
    } else {
      if (!(await landBatch(this.#project, this.#tip, verdict.receipts))) return false;
      this.#tip = last.commit;
      this.#landed.push(...verdict.receipts.keys());
      this.#train = afterPass(this.#train, chain.length);
      this.#onOutcome();
    }
    return true;
  }

  /** Couples each car to the one before. If one cannot be, it is dealt with, and the batch is to be chosen anew. */
  async #chain(cars: readonly Car[]): Promise<Coupled[]> {
    const chain: Coupled[] = [];
    for (const car of cars) {
      const from = chain.at(-1)?.commit ?? this.#tip;
      const key = `${car.submission.id} ${from}`;
      try {
        this.#refuseUnready(car, chain);
        const coupled = this.#couplings.get(key) ?? (await couple(this.#project, car, from));
        this.#couplings.set(key, coupled);
        chain.push(coupled);
      } catch (error) {
        if (!(error instanceof Rejection)) throw error;
        // What it clashes with has not landed, and may never. So it is judged again when it is at the front.
        if (chain.length > 0 && !this.#loners.has(car)) {
          this.#loners.add(car);
          if (!car.submission.earlier) this.#train = toTheBack(this.#train, [car]);
        } else await this.#sendBack(car, error);
        return [];
      }
    }
    return chain;
  }

  #refuseUnready(car: Car, ahead: readonly Coupled[]): void {
    const onBoard = [...this.#landed, ...ahead.map((coupled) => coupled.car)].map(({ item }) => item.id);
    const missing = car.queue.items.find(
      ({ id, status }) => car.item.needs.includes(id) && status !== 'completed' && !onBoard.includes(id),
    );
    if (missing)
      throw rejection(car, `it needs ${missing.id}, which has to land again`, [], 'Wait for that', 'unready');
  }

  async #onFailure(chain: readonly Coupled[], checked: Checked): Promise<void> {
    const coupled = chain.at(-1) as Coupled;
    this.#failures.set(coupled.tree, checked.failure as Failure);
    if (this.#train.failing === 0) this.#hasPassedSinceFailure = false;
    if (this.#accused.length > 0) await this.#judgeAccused();
    const { train, culprit } = afterFailure(this.#train, chain.length);
    this.#train = train;
    if (!culprit) return;
    const accused = { coupled, checked, at: performance.now() };
    const isOwnCommand =
      checked.failure?.stage === 'check' && !this.#project.settings.checks.includes(checked.failure.run.command);
    if (isOwnCommand || this.#hasPassedSinceFailure) await this.#convict(accused, false);
    else if (this.#isBaseRed) await this.#convict(accused, true);
    else this.#accused.push(accused);
  }

  async #judgeAccused(): Promise<void> {
    for (const accused of [...this.#accused]) {
      const { checked, coupled, at } = accused;
      const question = {
        commit: coupled.from,
        commands: this.#project.settings.checks,
        fallback: inProject(),
        since: at,
      };
      const { state } = await healthOf(checked.bench, question);
      await this.#convict(accused, state === 'red');
      this.#accused.shift();
    }
  }

  #convict({ coupled: { car, commit }, checked }: Accused, isBaseRed: boolean): Promise<void> {
    const remedy = commit === car.submission.head ? undefined : `${catchUp(car)} to get that tree, fix it, commit`;
    return this.#sendBack(car, failureRejection(car, checked, 'the merged tree', { remedy, isBaseRed }));
  }

  async #sendBack(car: Car, why: Rejection): Promise<void> {
    this.#train = without(this.#train, [car]);
    await sendBack(this.#project, car, this.#tip, why);
    this.#onOutcome();
  }
}
