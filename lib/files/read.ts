import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../base/encoding.ts';
import { codeOf, Refusal } from '../base/errors.ts';
import { asObject, type JsonObject, tryParseJson } from '../base/json.ts';

export const MAX_INPUT_BYTES = 16 * 1024 * 1024;

/** Runs a file operation, giving `undefined` where its path does not exist. */
export function unlessMissing<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function kindOf(file: string): 'file' | 'folder' | undefined {
  const stat = unlessMissing(() => fs.statSync(file, { throwIfNoEntry: false }));
  return stat && (stat.isDirectory() ? 'folder' : 'file');
}

export const namesIn = (folder: string): string[] => unlessMissing(() => fs.readdirSync(folder).sort()) ?? [];

export function refuseOversize(bytes: number, name: string, limit = MAX_INPUT_BYTES): void {
  if (bytes <= limit) return;
  throw new Refusal(`${name} is larger than ${limit / 1024 / 1024} MB, the most that Pathways reads.`, {
    next: 'Check that it is the right file, or split it.',
  });
}

/** The one way in for users' text files, whatever editor saved them. */
export function readTextIfPresent(file: string, name = file): string | undefined {
  const stat = unlessMissing(() => fs.statSync(file));
  if (!stat) return undefined;
  if (stat.isDirectory()) throw new Refusal(`${name} is a folder.`, { next: 'Name a file.' });
  refuseOversize(stat.size, name);
  return decode(fs.readFileSync(file), name);
}

export function readText(file: string, name = file): string {
  const text = readTextIfPresent(file, name);
  if (text === undefined) throw new Refusal(`There is no file ${name}.`, { next: 'Check the path, then try again.' });
  return text;
}

/** For our own small records, where one that is missing or is no JSON object counts as empty. */
export const readObjectOrEmpty = (file: string): JsonObject => asObject(tryParseJson(readTextIfPresent(file) ?? ''));

/** Resolves symbolic links in as much of the path as exists. */
export function realPath(file: string): string {
  const parent = path.dirname(file);
  return unlessMissing(() => fs.realpathSync.native(file)) ?? path.join(realPath(parent), path.basename(file));
}

/** The path from `folder` to `file` with forward slashes, or `undefined` if the file lies outside. */
export function pathInside(folder: string, file: string): string | undefined {
  const relative = path.relative(folder, path.resolve(folder, file));
  const isOutside = relative === '..' || relative.startsWith(`..${path.sep}`) || path.isAbsolute(relative);
  return isOutside ? undefined : relative.replaceAll(path.sep, '/');
}
