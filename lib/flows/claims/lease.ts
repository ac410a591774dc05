// A claim lasts while its holder shows signs of life.
import { asRefusal } from '../../base/errors.ts';
import { isSilent, withLock } from '../../files/lock.ts';
import { privatePath } from '../../git/layout.ts';
import { claimOf } from '../../planning/queue/claims.ts';
import type { Project } from '../project.ts';
import { type Address, changeItem, findItem, leaseFrom } from './items.ts';

const SHORTEST_RENEWAL_MS = 1000;

export async function keepingLease<T>(project: Project, address: Address, work: () => Promise<T>): Promise<T> {
  const renew = (): void => {
    const extend = project.store.write((tables) => {
      const found = findItem(tables, address);
      const claim = claimOf(found.item);
      if (claim && claim.worker === address.worker)
        changeItem(tables, found, { claim: { ...claim, lease_until: leaseFrom(project, tables.now) } });
    });
    extend.catch((error) => project.warn(asRefusal(error).message));
  };
  const renewal = setInterval(
    renew,
    Math.max(SHORTEST_RENEWAL_MS, (project.settings.limits.lease_minutes * 60_000) / 3),
  ).unref();
  try {
    return await work();
  } finally {
    clearInterval(renewal);
  }
}

const pulseOf = ({ layout }: Project, tag: string): string => privatePath(layout, 'runs', tag);

/** After a machine has slept, every lease has run out although its holder is well. So a run also has a pulse. */
export const withPulse = <T>(project: Project, tag: string, work: () => Promise<T>): Promise<T> =>
  withLock(pulseOf(project, tag), work);

/** Takes up to a few seconds. */
export const hasPulse = async (project: Project, tag: string): Promise<boolean> =>
  !(await isSilent(pulseOf(project, tag)));
