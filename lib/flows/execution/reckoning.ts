// What becomes of an item that has not landed. Only a fault in its own work fails it, or reaches the next planner.
import { asRefusal } from '../../base/errors.ts';
import { firstLine, oneLine, truncate } from '../../base/text.ts';
import { hasEnded } from '../../files/process-tag.ts';
import { holdOf } from '../../planning/queue/claims.ts';
import { QUICK_EXITS_TO_STOP, RED_BASE_FAILURES_TO_STOP } from '../../planning/queue/patience.ts';
import type { Tables } from '../../store/store.ts';
import { failItem, releaseItem } from '../claims/failure.ts';
import { changeItem, findItem } from '../claims/items.ts';
import type { Setback } from './attempt.ts';
import { notify } from './notify.ts';
import type { Shift } from './shift.ts';

export interface Held {
  queue: string;
  item: string;
  worker: string;
}

export type Fate = 'failed' | 'released' | 'held';

const STORED_AS: Partial<Record<Setback['kind'], string>> = {
  fault: 'not_landed',
  objection: 'not_landed',
  conflict: 'not_landed',
  'quick-exit': 'executor_failed',
};
const ERRORS_TO_STOP = 3;

const keyOf = ({ queue, item }: Held): string => `${queue}:${item}`;

/** What `enforce` refuses may well be right. An item that is half done is not. */
const needsAccept = ({ kind, assurance }: Setback): boolean =>
  kind === 'objection' &&
  !assurance?.concerns.some((concern) => concern.kind === 'unfinished-task' || concern.kind === 'blocked');

export class Reckoning {
  /** Set once an item has failed only as the base does, and until one lands. */
  isBaseRed = false;
  readonly #shift: Shift;
  readonly #process: string;
  readonly #onFailed: (address: Held, setback: Setback) => void;
  /** Items that are out of the way for now, so that they are not claimed again and those behind them can go. */
  readonly #aside = new Map<string, { address: Held; setback: Setback }>();
  /** By item, when its executor ended at once. One that started later and worked shows that the executor is sound. */
  readonly #quickExits = new Map<string, number>();
  #lastProperStart = 0;

  constructor(shift: Shift, process: string, onFailed: (address: Held, setback: Setback) => void) {
    this.#shift = shift;
    this.#process = process;
    this.#onFailed = onFailed;
  }

  noteExit(address: Held, how: 'quick' | 'proper', startedAt: number): void {
    if (how === 'quick') this.#quickExits.set(keyOf(address), performance.now());
    else {
      this.#quickExits.delete(keyOf(address));
      this.#lastProperStart = Math.max(this.#lastProperStart, startedAt);
    }
    if ([...this.#quickExits.values()].filter((at) => at > this.#lastProperStart).length < QUICK_EXITS_TO_STOP) return;
    this.#shift.halt ??= {
      cause: 'executor',
      reason: `The executor ended at once, with an error and no commit, on ${QUICK_EXITS_TO_STOP} different items. So the trouble is likely its own, and none of them has failed.`,
      next: `See what it said with \`pathways queue logs ${address.item}\`. Once that is mended, go on with: pathways queue run`,
    };
  }

  async settle(address: Held, setback: Setback): Promise<Fate> {
    const { project, options } = this.#shift;
    const { kind, reason, assurance } = setback;
    if (options.signal.aborted || kind === 'interrupted' || kind === 'unready') {
      await this.#write((tables) => releaseItem(tables, address));
      return 'released';
    }
    if (needsAccept(setback)) {
      const why = firstLine(reason).replace(/^\S+ cannot land\. /, '');
      await this.#write((tables) => releaseItem(tables, address, { reason: `waits for a person: ${why}`, assurance }));
      await notify(
        project,
        'needs-person',
        `${address.item} waits for you. ${why}\nIf it is right: pathways accept ${keyOf(address)} --why "…"`,
      );
      return 'held';
    }
    if (kind !== 'red-base' && kind !== 'quick-exit' && kind !== 'error') {
      await this.#write((tables) => failItem(project, tables, address, reason, STORED_AS[kind] ?? kind));
      return 'failed';
    }
    this.#aside.set(keyOf(address), { address, setback });
    const hold = { reason: `put aside by a run: ${truncate(oneLine(firstLine(reason)), 200)}`, process: this.#process };
    await this.#write((tables) => releaseItem(tables, address, hold));
    if (kind === 'red-base' && !this.isBaseRed)
      this.#shift.tell(`The base is red, so items go one at a time and none is failed for it. ${reason}`);
    this.isBaseRed ||= kind === 'red-base';
    if (kind === 'error')
      this.#shift.tell(`${address.item} met trouble that is not its own, and keeps its work: ${reason}`);
    this.#haltIfHopeless();
    return 'released';
  }

  #asideFor(kind: Setback['kind']): { address: Held; setback: Setback }[] {
    return [...this.#aside.values()].filter(({ setback }) => setback.kind === kind);
  }

  #haltIfHopeless(): void {
    const next = 'Items keep their work. Once that is mended, go on with: pathways queue run';
    if (this.#asideFor('red-base').length >= RED_BASE_FAILURES_TO_STOP)
      this.#shift.halt ??= {
        cause: 'red-base',
        reason: `The base is red, and ${RED_BASE_FAILURES_TO_STOP} items have not cured it.`,
        next,
      };
    if (this.#asideFor('error').length >= ERRORS_TO_STOP)
      this.#shift.halt ??= {
        cause: 'error',
        reason: `${ERRORS_TO_STOP} items met trouble that is not their own.`,
        next,
      };
  }

  /** Something has passed, so the base is cured, and what waited for that can land. */
  async noteLanding(): Promise<void> {
    this.isBaseRed = false;
    if (this.#shift.halt?.cause === 'red-base') this.#shift.halt = undefined;
    for (const { address } of this.#asideFor('red-base')) await this.#bringBack(address);
  }

  /** Fails the items whose executor ended at once, where it has worked since or nothing else is left. Says whether there were any. */
  async failQuickExits({ isIdle }: { isIdle: boolean }): Promise<boolean> {
    const isCleared = ({ address }: { address: Held }): boolean =>
      (isIdle && !this.#shift.isEnding) || (this.#quickExits.get(keyOf(address)) ?? 0) < this.#lastProperStart;
    const guilty = this.#asideFor('quick-exit').filter(isCleared);
    for (const { address, setback } of guilty) {
      this.#aside.delete(keyOf(address));
      await this.#write((tables) =>
        failItem(this.#shift.project, tables, address, setback.reason, STORED_AS[setback.kind]),
      );
      this.#onFailed(address, setback);
    }
    return guilty.length > 0;
  }

  /** Makes all that is still aside ready for the next run. Says whether there was any. */
  async close(): Promise<boolean> {
    const left = [...this.#aside.values()];
    for (const { address } of left) await this.#bringBack(address);
    return left.length > 0;
  }

  async #bringBack(address: Held): Promise<void> {
    this.#aside.delete(keyOf(address));
    await this.#write((tables) => {
      const found = findItem(tables, address);
      if (holdOf(found.item)?.process) changeItem(tables, found, { status: 'pending', hold: undefined });
    });
  }

  /** Someone else may have taken the item meanwhile. */
  async #write(change: (tables: Tables) => unknown): Promise<void> {
    const { store, warn } = this.#shift.project;
    await store.write(change).catch((error) => warn(asRefusal(error).message));
  }
}

/** A run that was killed leaves items aside. */
export function bringBackAbandoned(tables: Tables): void {
  for (const queue of tables.queues.active()) {
    for (const item of queue.items) {
      const process = holdOf(item)?.process;
      if (process && hasEnded(process)) changeItem(tables, { queue, item }, { status: 'pending', hold: undefined });
    }
  }
}
