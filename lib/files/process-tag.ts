import fs from 'node:fs';
import { hostname } from 'node:os';
import { lazy } from '../base/collections.ts';
import { codeOf } from '../base/errors.ts';
import { unlessMissing } from './read.ts';
import { uniqueName } from './write.ts';

/** Process ids mean something only on one host and, under Linux, in one sandbox. */
const processTable = lazy(() => {
  const sandbox = unlessMissing(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '';
  return `${hostname()}${sandbox}`.replace(/[^a-zA-Z0-9]/g, '');
});

/** A name for this process that `hasEnded` can judge later, from any other process. */
export const processTag = (): string => `${processTable()}-${uniqueName()}`;

/** True only when the tagged process is known to be gone. */
export function hasEnded(tag: string): boolean {
  const [table, pid] = tag.split('-');
  if (table !== processTable()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
