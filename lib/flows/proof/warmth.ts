// What a room may keep from one run to the next: only what a setup line with `inputs` made, and only exactly as it made it.
import fs from 'node:fs';
import path from 'node:path';
import { asObject, tryParseJson } from '../../base/json.ts';
import { unlessMissing } from '../../files/read.ts';
import { removeTree, writeText } from '../../files/write.ts';
import { foldersAbove } from '../../planning/footprint/overlap.ts';
import type { Room } from './rooms.ts';

/** Paths from the top of the room, each with a stamp that changes when the file does. */
export type Stamps = Record<string, string>;

/** By the key of the setup line that made them. */
export type Products = Map<string, Stamps>;

const FOLDER = 'folder';

export function stampOf(file: string): string | undefined {
  const stat = unlessMissing(() => fs.lstatSync(file, { throwIfNoEntry: false }));
  if (!stat || stat.isDirectory()) return stat && FOLDER;
  // Package managers link one file into many projects, and each new link changes its ctime.
  return `${stat.nlink > 1 ? stat.mtimeMs : stat.ctimeMs}:${stat.size}:${stat.mode}`;
}

export function stampsIn(folder: string, below = '', stamps: Stamps = Object.create(null)): Stamps {
  for (const name of fs.readdirSync(path.join(folder, below))) {
    const file = below + name;
    if (file === '.git') continue;
    stamps[file] = stampOf(path.join(folder, file)) ?? '';
    if (stamps[file] === FOLDER) stampsIn(folder, `${file}/`, stamps);
  }
  return stamps;
}

/** Gives nothing if something was removed, since a later run that only kept the new files would differ from this one. */
export const madeSince = (before: Stamps, after: Stamps): Stamps | undefined =>
  Object.keys(before).every((file) => file in after)
    ? Object.fromEntries(Object.entries(after).filter(([file, stamp]) => before[file] !== stamp))
    : undefined;

export const isIntact = ({ folder }: Room, made: Stamps): boolean =>
  Object.entries(made).every(([file, stamp]) => stampOf(path.join(folder, file)) === stamp);

const recordOf = ({ records }: Room): string => path.join(records, 'products.json');

export function productsIn(room: Room): Products {
  const text = unlessMissing(() => fs.readFileSync(recordOf(room), 'utf8'));
  return new Map(Object.entries(asObject(tryParseJson(text ?? ''))) as [string, Stamps][]);
}

export const noteProducts = (room: Room, products: Products): void =>
  writeText(recordOf(room), JSON.stringify(Object.fromEntries(products)));

/** Removes everything but these files and `products`, also from the folders around the checkout, where Node would look. */
export async function sweep(room: Room, tracked: readonly string[], products: Products): Promise<void> {
  const made = [...products.values()].flatMap((stamps) => Object.entries(stamps));
  const files = new Set([...tracked, ...made.flatMap(([file, stamp]) => (stamp === FOLDER ? [] : file))]);
  const folders = new Set(made.flatMap(([file, stamp]) => (stamp === FOLDER ? file : [])));
  for (const file of [...files, ...folders]) for (const above of foldersAbove(file)) folders.add(above);
  const sweepBelow = async (below: string): Promise<void> => {
    for (const entry of entriesOf(path.join(room.folder, below))) {
      const file = below + entry.name;
      if (entry.isDirectory() && folders.has(file)) await sweepBelow(`${file}/`);
      else if (entry.isDirectory() || !files.has(file)) await removeTree(path.join(room.folder, file));
    }
  };
  const around = path.dirname(room.folder);
  for (const entry of entriesOf(around))
    if (entry.name !== path.basename(room.folder) || !entry.isDirectory())
      await removeTree(path.join(around, entry.name));
  await sweepBelow('');
}

const entriesOf = (folder: string): fs.Dirent[] =>
  unlessMissing(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
