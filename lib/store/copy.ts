// `git clean -fdx` erases an untracked store, so a copy is kept inside .git. It is made of hard links: the store replaces
// its files and never rewrites them, so a link costs the same however large the file is.

import fs from 'node:fs';
import path from 'node:path';
import { lazy } from '../base/collections.ts';
import { codeOf } from '../base/errors.ts';
import { withLock } from '../files/lock.ts';
import { kindOf, namesIn, pathInside, unlessMissing } from '../files/read.ts';
import { rename } from '../files/rename.ts';
import { remove, uniqueName } from '../files/write.ts';
import { findLayout, privatePath } from '../git/layout.ts';
import { fileNameFor } from './files.ts';

/** A folder without any of these is no store, whatever logs or locks have been left in it since. */
const DATA = ['pathways.json', 'issues.jsonl', 'issue-history.jsonl', 'solutions', 'queues', 'threads'];

const isPassing = (name: string): boolean => name.startsWith('.lock') || name === '.commit' || name.endsWith('.tmp');
const statOf = (file: string): fs.Stats | undefined =>
  unlessMissing(() => fs.statSync(file, { throwIfNoEntry: false }));

function link(from: string, to: string): void {
  const [source, target] = [statOf(from), statOf(to)];
  if (!source || (source.ino === target?.ino && source.dev === target.dev)) return;
  const staged = target ? `${to}.${uniqueName()}.tmp` : to;
  try {
    fs.linkSync(from, staged);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return;
    // Another file system, or one without links.
    if (target && target.size === source.size && target.mtimeMs > source.mtimeMs) return;
    fs.copyFileSync(from, staged);
  }
  if (target) rename(staged, to);
}

/** A folder's time changes with its entries, and its copy is given the same time. So only folders that differ are gone through. */
function mirror(from: string, to: string, changed: ReadonlySet<string>): void {
  const [source, target] = [statOf(from), statOf(to)];
  if (!source) return;
  const entries = fs.readdirSync(from, { withFileTypes: true }).filter(({ name }) => !isPassing(name));
  const isCurrent = target && !changed.has(from) && Math.abs(source.mtimeMs - target.mtimeMs) < 0.01;
  if (!target) fs.mkdirSync(to, { recursive: true });
  for (const entry of entries) {
    if (entry.isDirectory()) mirror(`${from}${path.sep}${entry.name}`, `${to}${path.sep}${entry.name}`, changed);
    else if (!isCurrent && entry.isFile()) link(path.join(from, entry.name), path.join(to, entry.name));
  }
  if (isCurrent) return;
  const names = new Set(entries.map(({ name }) => name));
  for (const name of fs.readdirSync(to)) if (!names.has(name)) remove(path.join(to, name));
  fs.utimesSync(to, source.atimeMs / 1000, source.mtimeMs / 1000);
}

function fill(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true }).filter(({ name }) => !isPassing(name))) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.isDirectory()) fill(source, target);
    else if (!kindOf(target)) link(source, target);
  }
}

export class StoreCopy {
  readonly #store: string;
  readonly #place: () => { folder: string; checkout: string; name: string } | undefined;

  constructor(store: string) {
    this.#store = store;
    this.#place = lazy(() => {
      const layout = findLayout(store);
      const name = layout && pathInside(layout.checkout, store);
      return name
        ? { folder: privatePath(layout, 'stores', fileNameFor(name)), checkout: layout.checkout, name }
        : undefined;
    });
  }

  /** Call it under the store's lock, after a change to these files. `isNew` means that the copy is of some earlier store. */
  update(files: Iterable<string>, isNew: boolean): void {
    const folder = this.#place()?.folder;
    if (!folder || !namesIn(this.#store).some((name) => DATA.includes(name))) return;
    if (isNew) this.setAside();
    mirror(this.#store, folder, new Set([...files].map((file) => path.dirname(path.join(this.#store, file)))));
  }

  /** Keeps the copy under a name that nothing restores from, and returns that. */
  setAside(): string | undefined {
    const folder = this.#place()?.folder;
    const aside = folder && kindOf(folder) && `${folder}.${new Date().toISOString().replace(/\D/g, '')}`;
    if (aside) rename(folder, aside);
    return aside || undefined;
  }

  /** Brings back a store that is wholly absent. Returns where from. */
  async restore(): Promise<string | undefined> {
    const place = this.#place();
    if (!place || !kindOf(place.folder)) return undefined;
    const underWay = `${place.folder}.restoring`;
    const isNeeded = (): boolean =>
      kindOf(underWay) !== undefined || !namesIn(this.#store).some((name) => DATA.includes(name));
    if (!isNeeded() || (await isTracked(place.checkout, place.name))) return undefined;
    return withLock(`${place.folder}.lock`, () => {
      if (!isNeeded()) return undefined;
      fs.writeFileSync(underWay, '');
      // The format file goes last, since a store that has one is taken to be whole.
      const [format] = DATA as [string];
      fs.mkdirSync(this.#store, { recursive: true });
      for (const name of [...namesIn(place.folder).filter((other) => other !== format && !isPassing(other)), format]) {
        const [source, target] = [path.join(place.folder, name), path.join(this.#store, name)];
        (kindOf(source) === 'folder' ? fill : link)(source, target);
      }
      remove(underWay);
      return place.folder;
    });
  }
}

/** A tracked store comes and goes with the branch, and git has it. */
export async function isTracked(checkout: string, name: string): Promise<boolean> {
  const { askGit } = await import('../git/git.ts');
  const lastChange = await askGit(checkout, [
    'log',
    '-1',
    '--all',
    '--no-show-signature',
    '--format=',
    '--name-status',
    '--',
    `:(literal)${name}`,
  ]);
  return /^[^D\s]/m.test(lastChange ?? '');
}
