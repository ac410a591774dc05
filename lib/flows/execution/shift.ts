// What the items of one unattended run have in common: its workers, its money, and whatever holds all of them up.
import { setTimeout as sleep } from 'node:timers/promises';
import { sum } from '../../base/collections.ts';
import type { Trouble } from '../../executors/trouble.ts';
import { resumeTime, shareOf } from '../../planning/queue/patience.ts';
import { dollars } from '../../planning/queue/spend.ts';
import type { Project } from '../project.ts';
import { withSlot } from '../worktrees/slots.ts';
import { notify } from './notify.ts';

export interface RunOptions {
  queue?: string;
  parallel: number;
  executor: string;
  /** The executor that reviews, if there is to be a review. */
  reviewer?: string;
  model?: string;
  budgetUsd?: number;
  /** For an item's tries together. */
  timeLimitMs: number;
  /** Stops the run: children are ended, and their items released with their work. */
  signal: AbortSignal;
  onProgress(event: Progress): void;
  /** For what concerns the whole run. */
  onNews(news: string): void;
}

export interface Progress {
  item: string;
  title: string;
  phase: string;
  hasEnded: boolean;
}

/** Why the run takes no more items, although some are left. */
export interface Halt {
  cause: 'limit' | 'credit' | 'signed-out' | 'executor' | 'red-base' | 'budget' | 'error';
  reason: string;
  next: string;
}

const TROUBLES: Record<Trouble['kind'], { fact: string; next: string }> = {
  limit: { fact: 'has reached its usage limit', next: 'Once it has reset' },
  rate: { fact: 'is being turned away by its service', next: 'Once that has passed' },
  credit: { fact: 'has no credit left', next: 'Add credit. Then' },
  'signed-out': { fact: 'is signed out', next: 'Sign it in. Then' },
};

/** Timers stand still while a machine sleeps, so a long wait goes by the date, in short steps. */
const STEP_MS = 500;

export class Shift {
  readonly project: Project;
  readonly options: RunOptions;
  /** Said once each, as they happen, and again in the report. */
  readonly news: string[] = [];
  halt?: Halt;
  /** Workers that are at work, or asked for. */
  busy = 0;
  spentUsd = 0;
  #working = 0;
  readonly #waitingForWorker: (() => void)[] = [];
  readonly #shares = new Set<{ usd: number }>();
  #pausedUntil = 0;
  #waits = 0;
  #lastInTurn: Promise<unknown> = Promise.resolve();
  #wake = (): void => {};

  constructor(project: Project, options: RunOptions) {
    this.project = project;
    this.options = options;
  }

  get isEnding(): boolean {
    return this.halt !== undefined || this.options.signal.aborted;
  }

  get isPaused(): boolean {
    return !this.isEnding && Date.now() < this.#pausedUntil;
  }

  tell(news: string): void {
    if (this.news.includes(news)) return;
    this.news.push(news);
    this.options.onNews(news);
  }

  /** Resolves when a worker or an item has become free, or after `ms`. */
  async change(ms: number): Promise<void> {
    const timer = setTimeout(() => this.#wake(), ms);
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    clearTimeout(timer);
  }

  changed(): void {
    this.#wake();
  }

  /** A second try waits here, ahead of any item that is yet to be claimed. */
  async asWorker<T>(work: () => Promise<T>): Promise<T> {
    this.busy++;
    if (this.#working < this.options.parallel) this.#working++;
    else await new Promise<void>((resolve) => this.#waitingForWorker.push(resolve));
    try {
      return await withSlot(this.project, work);
    } finally {
      this.busy--;
      const next = this.#waitingForWorker.shift();
      if (next) next();
      else this.#working--;
      this.changed();
    }
  }

  /** Conflicts are resolved one after another, or each landing would undo the others' resolutions. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#lastInTurn.then(work);
    this.#lastInTurn = result.catch(() => {});
    return result;
  }

  async meet(executor: string, trouble: Trouble): Promise<void> {
    if (this.isEnding || (this.isPaused && (trouble.resetAt ?? 0) <= this.#pausedUntil)) return;
    const { fact, next } = TROUBLES[trouble.kind];
    const reason = `The executor ${executor} ${fact}: ${trouble.message}`;
    const until = resumeTime(trouble, this.#waits++, Date.now());
    if (until === undefined) {
      this.halt = {
        cause: trouble.kind === 'rate' ? 'limit' : trouble.kind,
        reason,
        next: `${next}, go on with: pathways queue run`,
      };
      return;
    }
    this.#pausedUntil = until;
    const news = `${reason}\nThe run waits until ${new Date(until).toLocaleString('sv')}. Items keep their work.`;
    this.tell(news);
    if (this.#waits === 1 || trouble.resetAt) await notify(this.project, 'paused', news);
  }

  /** An executor has got through, so the next wait starts short again. */
  gotThrough(): void {
    if (!this.isPaused) this.#waits = 0;
  }

  /** Resolves, once any pause is over, to whether an executor may start. */
  async mayStart(): Promise<boolean> {
    while (this.isPaused) await sleep(STEP_MS);
    return !this.isEnding;
  }

  /** Sets money aside while `work` runs. Gives nothing, and ends the run, if there is none left. */
  async spending<T extends { costUsd?: number }>(
    others: number,
    work: (usd?: number) => Promise<T>,
  ): Promise<T | undefined> {
    const { budgetUsd, parallel } = this.options;
    const takers = (): number => Math.min(parallel - this.#shares.size, others + 1);
    const shareNow = (): number | undefined =>
      budgetUsd && shareOf(budgetUsd, this.spentUsd + sum([...this.#shares].map(({ usd }) => usd)), takers());
    // Those at work may not need all of theirs.
    while (budgetUsd && !shareNow() && this.#shares.size > 0 && !this.isEnding) await sleep(STEP_MS);
    const usd = shareNow();
    if (budgetUsd && !usd) this.#outOfMoney(budgetUsd);
    if (this.isEnding) return undefined;
    const share = { usd: usd ?? 0 };
    this.#shares.add(share);
    try {
      const result = await work(usd);
      this.spentUsd += result.costUsd ?? 0;
      return result;
    } finally {
      this.#shares.delete(share);
    }
  }

  #outOfMoney(budgetUsd: number): void {
    this.halt ??= {
      cause: 'budget',
      reason: `The budget of ${dollars(budgetUsd)} is spent.`,
      next: 'Go on, with a new one, by: pathways queue run --budget USD',
    };
  }
}
