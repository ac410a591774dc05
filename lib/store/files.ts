import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../base/encoding.ts';
import { Refusal } from '../base/errors.ts';
import { isObject, type JsonObject, parseJson, prettyJson } from '../base/json.ts';
import { namesIn, pathInside, refuseOversize, unlessMissing } from '../files/read.ts';

export interface Damage {
  /** Relative to the store. */
  file: string;
  line?: number;
  problem: string;
}

/** New content, or `null` to delete. */
export type Changes = Map<string, Buffer | null>;

/** Where what is taken out of the store's files is kept, under the name of the file that it came from. */
export const SET_ASIDE_FOLDER = 'set-aside';

/** Ids in stores that other tools wrote can hold anything, and must not lead out of their folder. */
export const fileNameFor = (id: string): string =>
  id.replace(/^\.|[/\\:%\0]/g, (character) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`);

const MAX_STORE_FILE_BYTES = 256 * 1024 * 1024;

const identity = (stat?: fs.Stats): string => (stat ? `${stat.ino}:${stat.ctimeMs}:${stat.size}` : 'missing');

/** The store's files as one transaction sees them: its own changes first, then the disk. */
export class StoreFiles {
  readonly damage: Damage[] = [];
  readonly folder: string;
  readonly #identities = new Map<string, string>();
  readonly #staged = new Map<string, (() => Buffer) | null>();

  constructor(folder: string) {
    this.folder = folder;
  }

  bytes(name: string): Buffer | undefined {
    if (this.#staged.has(name)) return this.#staged.get(name)?.();
    const descriptor = unlessMissing(() => fs.openSync(`${this.folder}/${name}`, 'r'));
    try {
      const stat = descriptor === undefined ? undefined : fs.fstatSync(descriptor);
      if (!this.#identities.has(name)) this.#identities.set(name, identity(stat));
      refuseOversize(stat?.size ?? 0, `${this.folder}/${name}`, MAX_STORE_FILE_BYTES);
      return descriptor === undefined ? undefined : fs.readFileSync(descriptor);
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }

  text(name: string): string | undefined {
    const bytes = this.bytes(name);
    return bytes && decode(bytes, path.join(this.folder, name));
  }

  /** A file that holds one JSON object. A damaged one is reported and reads as missing. */
  object(name: string): JsonObject | undefined {
    try {
      const text = this.text(name);
      const value = text === undefined ? undefined : parseJson(text, 'it');
      if (value === undefined || isObject(value)) return value;
      this.damage.push({ file: name, problem: 'it is not a JSON object' });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.damage.push({ file: name, problem: error.message.replace(/\.$/, '') });
    }
    return undefined;
  }

  isDamaged(name: string): boolean {
    return this.damage.some(({ file }) => file === name);
  }

  list(folder: string): string[] {
    const names = new Set(namesIn(path.join(this.folder, folder)));
    for (const [name, content] of this.#staged) {
      const [child] = name.startsWith(`${folder}/`) ? name.slice(folder.length + 1).split('/') : [];
      if (child) content ? names.add(child) : names.delete(child);
    }
    return [...names];
  }

  /** A function is called at the end, so a file that changes many times is serialised once. */
  put(name: string, content: string | Buffer | (() => Buffer)): void {
    this.#stage(name, typeof content === 'function' ? content : () => Buffer.from(content));
  }

  putObject(name: string, value: JsonObject): void {
    this.#stage(name, () => Buffer.from(prettyJson(value)));
  }

  delete(name: string): void {
    this.#stage(name, null);
  }

  /** Adds to what was set aside from this file before. */
  setAside(name: string, content: Buffer): void {
    const kept = `${SET_ASIDE_FOLDER}/${name}`;
    this.put(kept, Buffer.concat([this.bytes(kept) ?? Buffer.alloc(0), content]));
  }

  #stage(name: string, content: (() => Buffer) | null): void {
    if (!pathInside(this.folder, name)) throw new Error(`${name} lies outside the store`);
    this.#staged.set(name, content);
  }

  get hasChanges(): boolean {
    return this.#staged.size > 0;
  }

  changes(): Changes {
    return new Map([...this.#staged].map(([name, content]) => [name, content?.() ?? null]));
  }

  /** Whether every file that was read is still as it was. */
  isCurrent(): boolean {
    for (const [name, seen] of this.#identities) {
      if (identity(unlessMissing(() => fs.statSync(`${this.folder}/${name}`, { throwIfNoEntry: false }))) !== seen)
        return false;
    }
    return true;
  }
}
