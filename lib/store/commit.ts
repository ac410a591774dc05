// A change to several files is staged in the lock owner's folder, and one rename to `.commit` makes it count.
// From then on, whoever holds the lock moves the staged files into place, so a kill leaves all or nothing.
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../base/errors.ts';
import { asObjects, asText, tryParseJson } from '../base/json.ts';
import { kindOf, pathInside, unlessMissing } from '../files/read.ts';
import { rename } from '../files/rename.ts';
import { stageFile, uniqueName } from '../files/write.ts';
import type { Changes } from './files.ts';

const COMMIT = '.commit';
const MANIFEST = 'manifest.json';

export const hasUnfinishedCommit = (store: string): boolean => kindOf(path.join(store, COMMIT)) !== undefined;

/** Returns false, having changed nothing, if the lock was broken first. */
export function commit(store: string, ownFolder: string, changes: Changes): boolean {
  const staging = path.join(ownFolder, 'staged');
  try {
    fs.mkdirSync(staging);
    const manifest = [...changes].map(([target, content], index) => {
      if (!content) return { target };
      // Named after their owner, so one who stalls and wakes late finds none of another's files.
      const staged = `${path.basename(ownFolder)}-${index}`;
      stageFile(path.join(staging, staged), content, path.join(store, target));
      prepareFolderOf(path.join(store, target));
      return { target, staged };
    });
    stageFile(path.join(staging, MANIFEST), Buffer.from(JSON.stringify(manifest)));
    rename(staging, path.join(store, COMMIT));
  } catch (error) {
    if (!kindOf(ownFolder)) return false;
    throw error;
  }
  try {
    finishCommit(store, ownFolder);
  } catch (error) {
    // The change counts already, and the next command finishes it. To report a failure would invite a duplicate.
    if (!isSystemError(error)) throw error;
  }
  return true;
}

function prepareFolderOf(file: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.accessSync(path.dirname(file), fs.constants.W_OK);
}

/** Safe to repeat: a file that was moved already is simply no longer there to move. */
export function finishCommit(store: string, ownFolder: string): void {
  const folder = path.join(store, COMMIT);
  if (!hasUnfinishedCommit(store)) return;
  const manifest = asObjects(
    tryParseJson(unlessMissing(() => fs.readFileSync(path.join(folder, MANIFEST), 'utf8')) ?? ''),
  );
  const discard = (file: string): void => unlessMissing(() => rename(file, path.join(ownFolder, uniqueName())));
  for (const entry of manifest) {
    const [target, staged] = [pathInside(store, asText(entry.target) ?? ''), asText(entry.staged)];
    if (!target) continue;
    const file = path.join(store, target);
    if (staged) {
      prepareFolderOf(file);
      unlessMissing(() => rename(path.join(folder, path.basename(staged)), file));
    } else discard(file);
  }
  discard(folder);
}
