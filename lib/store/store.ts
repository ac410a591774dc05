import path from 'node:path';
import { asRefusal, isSystemError, Refusal } from '../base/errors.ts';
import { asNumber } from '../base/json.ts';
import { withLock } from '../files/lock.ts';
import { kindOf, namesIn } from '../files/read.ts';
import { remove } from '../files/write.ts';
import { commit, finishCommit, hasUnfinishedCommit } from './commit.ts';
import { StoreCopy } from './copy.ts';
import { type Damage, StoreFiles } from './files.ts';
import { IssueTable } from './issues.ts';
import { QueueTable } from './queues.ts';
import { SolutionTable } from './solutions.ts';

export const STORE_FOLDER = '.workflow/issues';
const FORMAT_VERSION = 1;
export const FORMAT_FILE = 'pathways.json';
const LOCK_FREE_ATTEMPTS = 3;

export interface Tables {
  files: StoreFiles;
  issues: IssueTable;
  solutions: SolutionTable;
  queues: QueueTable;
  /** One time for the whole transaction. */
  now: string;
}

/** Tables remember what they read, so whoever changes a file behind them needs new ones. */
export const tablesOver = (files: StoreFiles, now: string): Tables => ({
  files,
  now,
  issues: new IssueTable(files, now),
  solutions: new SolutionTable(files, now),
  queues: new QueueTable(files, now),
});

/** It may be run again after a clash with another process, so it must do nothing but use the tables. */
export type Transaction<T> = (tables: Tables) => T;

interface StoreEvents {
  onDamage(damage: Damage): void;
  /** Before the first transaction of a process. It may run transactions of its own. */
  onFirstUse(): Promise<void>;
  onFirstWrite(): Promise<void>;
  /** Without it the store keeps no copy of itself, and is never brought back. */
  onCopy?(news: string): void;
}

export class Store {
  readonly folder: string;
  readonly #events: StoreEvents;
  readonly #copy?: StoreCopy;
  #isInUse = false;

  constructor(folder: string, events: StoreEvents) {
    this.folder = folder;
    this.#events = events;
    this.#copy = events.onCopy && new StoreCopy(folder);
  }

  /** Sees the store as it was at one moment. It takes no lock and writes nothing, unless writers keep overtaking it. */
  async read<T>(transaction: Transaction<T>): Promise<T> {
    await this.#begin();
    for (let attempt = 0; attempt < LOCK_FREE_ATTEMPTS && !hasUnfinishedCommit(this.folder); attempt++) {
      const tables = this.#open();
      const settle = outcomeOf(() => transaction(tables));
      if (hasUnfinishedCommit(this.folder) || !tables.files.isCurrent()) continue;
      tables.files.damage.forEach(this.#events.onDamage);
      return settle();
    }
    return this.#locked(transaction, false);
  }

  /** Applies all of the transaction's changes, or none if it throws. */
  async write<T>(transaction: Transaction<T>, { dryRun = false }: { dryRun?: boolean } = {}): Promise<T> {
    if (dryRun) return this.read(transaction);
    await this.#begin();
    if (this.#formatVersion(new StoreFiles(this.folder)) === undefined) {
      // A transaction that is refused, or changes nothing, must not leave a store behind.
      const rehearsal = kindOf(this.folder) ? undefined : this.#rehearse(transaction);
      if (rehearsal && !kindOf(this.folder)) return rehearsal();
      await this.#events.onFirstWrite();
    }
    return this.#locked(transaction, true);
  }

  /** Leaves no store, and none to come back. Returns where this one is kept. */
  async setAside(): Promise<string | undefined> {
    await this.#begin();
    return withLock(path.join(this.folder, '.lock'), (ownFolder) => {
      finishCommit(this.folder, ownFolder);
      this.#copy?.update([FORMAT_FILE], false);
      const aside = this.#copy?.setAside();
      if (aside)
        for (const name of namesIn(this.folder)) if (!name.startsWith('.lock')) remove(path.join(this.folder, name));
      return aside;
    });
  }

  /** The change itself is safe by now, so trouble here is only a warning. */
  #keepCopy(files: Iterable<string>, isNew: boolean): void {
    try {
      if (!hasUnfinishedCommit(this.folder)) this.#copy?.update(files, isNew);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.#events.onCopy?.(`The copy of the store in .git is not up to date. ${asRefusal(error).message}`);
    }
  }

  async #begin(): Promise<void> {
    const from = !kindOf(path.join(this.folder, FORMAT_FILE)) && (await this.#copy?.restore());
    if (from)
      this.#events.onCopy?.(
        `The store was gone, as after git clean, and has been restored from ${from}. To start over instead, run: pathways clean --store`,
      );
    if (this.#isInUse) return;
    this.#isInUse = true;
    await this.#events.onFirstUse();
  }

  /** The transaction's outcome, if it changes nothing. */
  #rehearse<T>(transaction: Transaction<T>): (() => T) | undefined {
    const tables = this.#open();
    let isChange = false;
    const settle = outcomeOf(() => {
      const result = transaction(tables);
      isChange = tables.files.hasChanges;
      return result;
    });
    return isChange ? undefined : settle;
  }

  async #locked<T>(transaction: Transaction<T>, keepChanges: boolean): Promise<T> {
    for (;;) {
      const done = await withLock(path.join(this.folder, '.lock'), (ownFolder) => {
        this.#formatVersion(new StoreFiles(this.folder));
        finishCommit(this.folder, ownFolder);
        const tables = this.#open();
        const settle = outcomeOf(() => transaction(tables));
        tables.files.damage.forEach(this.#events.onDamage);
        const result = settle();
        if (!keepChanges || !tables.files.hasChanges) return { result };
        const isNew = !this.#formatVersion(tables.files);
        if (isNew) tables.files.putObject(FORMAT_FILE, { format_version: FORMAT_VERSION });
        const changes = tables.files.changes();
        if (!commit(this.folder, ownFolder, changes)) return undefined;
        this.#keepCopy(changes.keys(), isNew);
        return { result };
      }).catch((error) => {
        throw this.#explain(error);
      });
      if (done) return done.result;
    }
  }

  #explain(error: unknown): unknown {
    if (!isSystemError(error)) return error;
    const { message, advice } = asRefusal(error);
    const state = hasUnfinishedCommit(this.folder)
      ? 'An earlier change is safe, and waits to be put in place.'
      : 'The store is unchanged.';
    return new Refusal(`${message} ${state}`, advice);
  }

  #open(): Tables {
    const files = new StoreFiles(this.folder);
    this.#formatVersion(files);
    return tablesOver(files, new Date().toISOString());
  }

  /** A store that has no version yet was written by CCW, whose format is our version 1. */
  #formatVersion(files: StoreFiles): number | undefined {
    const format = files.object(FORMAT_FILE);
    const version = asNumber(format?.format_version);
    const file = path.join(this.folder, FORMAT_FILE);
    if (version === undefined && (format || files.isDamaged(FORMAT_FILE))) {
      throw new Refusal(`${file} does not say which format the store has.`, {
        next: `If no newer Pathways has used this store, make that file read: {"format_version": ${FORMAT_VERSION}}`,
      });
    }
    if (version !== undefined && version > FORMAT_VERSION) {
      throw new Refusal(`The store has format version ${version}, and this Pathways knows only ${FORMAT_VERSION}.`, {
        items: [file],
        next: 'Nothing was changed. Update Pathways, then run the command again.',
      });
    }
    return version;
  }
}

/** Runs `compute` now, and returns or throws its outcome when asked. */
function outcomeOf<T>(compute: () => T): () => T {
  try {
    const value = compute();
    return () => value;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}
