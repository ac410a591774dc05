import fs from 'node:fs';
import { hostname } from 'node:os';
import { lazy } from '../base/collections.ts';
import { codeOf } from '../base/errors.ts';
import { unlessMissing } from './read.ts';
import { uniqueName } from './write.ts';

const asTable = (name: string): string => name.replace(/[^a-zA-Z0-9]/g, '');

/** Process ids mean something only on one host and, under Linux, in one sandbox. */
const tableOfHost = lazy(() => asTable(hostname() + (unlessMissing(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '')));

/** A Mac takes its host name from the network that it is on, so it goes by its hardware. */
function tableOfMac(): string | undefined {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const { stdout } = spawnSync('ioreg', ['-rd1', '-c', 'IOPlatformExpertDevice'], { env, encoding: 'utf8' });
  const id = /"IOPlatformUUID" = "(.+)"/.exec(stdout ?? '')?.[1];
  // Tags reach the store, which may be tracked, so the id itself stays out of them.
  return id && process.getBuiltinModule('node:crypto').createHash('sha256').update(id).digest('hex').slice(0, 16);
}

const processTable = lazy(() => (process.platform === 'darwin' && tableOfMac()) || tableOfHost());

/** A name for this process that `hasEnded` can judge later, from any other process. */
export const processTag = (): string => `${processTable()}-${uniqueName()}`;

/** True only when the tagged process is known to be gone. */
export function hasEnded(tag: string): boolean {
  const [table, pid] = tag.split('-');
  if (table !== processTable() && table !== tableOfHost()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
