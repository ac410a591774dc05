import fs from 'node:fs';
import { codeOf } from '../base/errors.ts';

/** Together well under the silence after which a lock is broken. */
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 320, 640, 1280];

/** Windows refuses to move what another process has open, as an editor, an indexer or a virus scanner briefly does. */
export const isBusy = (error: unknown): boolean =>
  process.platform === 'win32' && ['EPERM', 'EBUSY', 'EACCES'].includes(codeOf(error) ?? '');

export function rename(from: string, to: string): void {
  for (const pauseMs of [...PAUSES_MS, undefined]) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (!pauseMs || !isBusy(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
}

/** On Windows a folder that a shell is in cannot be removed, and trying leaves it half empty. Renaming it to itself tells. */
export function isFolderInUse(folder: string): boolean {
  if (process.platform !== 'win32') return false;
  try {
    rename(folder, folder);
    return false;
  } catch (error) {
    return isBusy(error);
  }
}
