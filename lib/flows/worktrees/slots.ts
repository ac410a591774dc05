// Tests share ports and databases. Whatever runs side by side gets a number and a port that nothing else has meanwhile.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { withAnyLock } from '../../files/lock.ts';
import { privatePath } from '../../git/layout.ts';
import type { Project } from '../project.ts';

const MOST_WORKERS = 512;

const current = new AsyncLocalStorage<NodeJS.ProcessEnv>();
const portsInUse = new Set<number>();

async function freePort(): Promise<number | undefined> {
  const server = (await import('node:net')).createServer();
  const port = await new Promise<number | undefined>((resolve) => {
    // A sandbox may forbid listening, and then nothing in it can use a port either.
    server
      .on('error', () => resolve(undefined))
      .listen(0, '127.0.0.1', () => {
        const { port: given } = server.address() as AddressInfo;
        server.close(() => resolve(given));
      });
  });
  return port && portsInUse.has(port) ? freePort() : port;
}

/** For a caller that holds the slot's lock. A room's slot is its own number. */
export async function inSlot<T>(slot: number, work: () => Promise<T>): Promise<T> {
  const port = await freePort();
  if (port) portsInUse.add(port);
  try {
    return await current.run({ PATHWAYS_SLOT: String(slot), PATHWAYS_PORT: port?.toString() }, work);
  } finally {
    if (port) portsInUse.delete(port);
  }
}

/** Takes the lowest free number past the rooms', unless the caller is in a slot already. */
export function withSlot<T>({ layout, settings }: Project, work: () => Promise<T>): Promise<T> {
  if (current.getStore()) return work();
  const first = settings.limits.parallel_checks + 1;
  const locks = Array.from({ length: MOST_WORKERS }, (_, index) => privatePath(layout, 'slots', String(first + index)));
  return withAnyLock(locks, (held) => inSlot(Number(path.basename(path.dirname(held))), work));
}

export const slotVariables = (): NodeJS.ProcessEnv => current.getStore() ?? {};
