// A lock is a folder that holds one folder, named after its owner. Three properties follow:
// - taking it is one rename, which fails while the lock has an owner;
// - breaking it renames that owner's folder alone, so two waiters cannot break a fresh lock by mistake;
// - an owner who works through its own folder finds it gone once the lock is broken, and so can do no harm.
import fs from 'node:fs';
import path from 'node:path';
import { codeOf, Refusal } from '../base/errors.ts';
import { hasEnded, processTag } from './process-tag.ts';
import { namesIn, unlessMissing } from './read.ts';
import { isBusy, rename } from './rename.ts';
import { remove } from './write.ts';

const SILENT_OWNER_MS = 7000;
const HEARTBEAT_MS = 1000;
const GIVE_UP_MS = 5 * 60_000;

/** Unlike the date, this does not jump when the machine wakes from sleep. */
const elapsedMs = (): number => process.uptime() * 1000;
const pause = (ms: number): Promise<void> => new Promise((resume) => setTimeout(resume, ms));

/** Runs `work` while no other process holds `lock`. It gets a folder that exists only while it owns the lock. */
export function withLock<T>(
  lock: string,
  work: (ownFolder: string) => T | Promise<T>,
  options: { waitMs?: number } = {},
): Promise<T> {
  return withAnyLock([lock], work, options);
}

/** The same with whichever of several locks is free first. They must be in one folder. */
export async function withAnyLock<T>(
  locks: readonly string[],
  work: (ownFolder: string) => T | Promise<T>,
  { waitMs = GIVE_UP_MS }: { waitMs?: number } = {},
): Promise<T> {
  return holding((await acquire(locks, waitMs)) as string, work);
}

/** Waits for as long as it takes, but gives up without doing the work once `isMoot` says so. */
export async function withLockUnless(
  lock: string,
  isMoot: () => Promise<boolean>,
  work: () => Promise<unknown>,
): Promise<void> {
  const ownFolder = await acquire([lock], Number.POSITIVE_INFINITY, isMoot);
  if (ownFolder) await holding(ownFolder, work);
}

async function holding<T>(ownFolder: string, work: (ownFolder: string) => T | Promise<T>): Promise<T> {
  const beat = (): void => unlessMissing(() => fs.utimesSync(ownFolder, new Date(), new Date()));
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  try {
    return await work(ownFolder);
  } finally {
    clearInterval(heartbeat);
    remove(ownFolder);
    removeIfEmpty(path.dirname(ownFolder));
  }
}

/** Whether a process that may still be alive holds the lock. */
export const isHeld = (lock: string): boolean => namesIn(lock).some((holder) => !hasEnded(holder));

/** Watches a lock until its owner shows a sign of life, or has been silent for long enough to count as gone. */
export async function isSilent(lock: string): Promise<boolean> {
  const [holder] = namesIn(lock);
  if (!holder) return true;
  const ownFolder = path.join(lock, holder);
  const signOfLife = (): number | undefined => fs.statSync(ownFolder, { throwIfNoEntry: false })?.mtimeMs;
  const [first, isAbandoned] = [signOfLife(), abandonmentWatch()];
  while (signOfLife() === first) {
    if (isAbandoned(ownFolder)) return true;
    await pause(HEARTBEAT_MS / 10);
  }
  return signOfLife() === undefined;
}

async function acquire(
  locks: readonly string[],
  waitMs: number,
  isMoot?: () => Promise<boolean>,
): Promise<string | undefined> {
  const [first = ''] = locks;
  const owner = processTag();
  const bid = `${first}.${owner}`;
  const started = elapsedMs();
  const watches = new Map(locks.map((lock) => [lock, abandonmentWatch()]));
  const tryToTake = (lock: string): boolean => {
    if (tryRename(bid, lock)) return true;
    const [holder] = namesIn(lock);
    if (holder && !watches.get(lock)?.(path.join(lock, holder))) return false;
    if (holder) evict(lock, holder);
    else removeIfEmpty(lock);
    return tryRename(bid, lock);
  };
  try {
    fs.mkdirSync(path.join(bid, owner), { recursive: true });
    for (let attempt = 0; ; attempt++) {
      const taken = locks.find(tryToTake);
      if (taken) {
        sweepDeadBids(first);
        return path.join(taken, owner);
      }
      if (elapsedMs() - started > waitMs) {
        throw new Refusal(`Other Pathways commands have kept ${first} busy for five minutes.`, {
          next: 'Let them finish or stop them, then run the command again.',
        });
      }
      if (await isMoot?.()) {
        remove(bid);
        return undefined;
      }
      await pause(2 + Math.random() * Math.min(isMoot ? 400 : 100, 2 ** attempt));
    }
  } catch (error) {
    remove(bid);
    throw error;
  }
}

function tryRename(bid: string, lock: string): boolean {
  try {
    fs.renameSync(bid, lock);
    return true;
  } catch (error) {
    if (isBusy(error) || ['ENOTEMPTY', 'EEXIST'].includes(codeOf(error) ?? '')) return false;
    throw error;
  }
}

/** Times an owner's silence on our own clock, since its clock may differ. */
function abandonmentWatch(): (ownFolder: string) => boolean {
  let lastSign = '';
  let since = 0;
  return (ownFolder) => {
    const sign = `${ownFolder}:${fs.statSync(ownFolder, { throwIfNoEntry: false })?.mtimeMs}`;
    if (sign !== lastSign) [lastSign, since] = [sign, elapsedMs()];
    return hasEnded(path.basename(ownFolder)) || elapsedMs() - since > SILENT_OWNER_MS;
  };
}

function evict(lock: string, holder: string): void {
  const evicted = `${lock}.${processTag()}`;
  unlessMissing(() => rename(path.join(lock, holder), evicted));
  remove(evicted);
}

function sweepDeadBids(lock: string): void {
  const prefix = `${path.basename(lock)}.`;
  for (const name of namesIn(path.dirname(lock))) {
    if (name.startsWith(prefix) && hasEnded(name.slice(prefix.length))) remove(path.join(path.dirname(lock), name));
  }
}

function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder);
  } catch {
    // It is gone already, or has its next owner.
  }
}
