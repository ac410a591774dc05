// A trial in a room, which holds the commit, what `copy` names and what `setup` makes, and nothing else.
import path from 'node:path';
import { isSystemError, Refusal } from '../../base/errors.ts';
import { remove, removeTree, writeText } from '../../files/write.ts';
import { linkedCheckouts } from '../../git/layout.ts';
import { type Entry, entriesAt, SUBMODULE_MODE } from '../../git/trees.ts';
import { addSubmodules } from '../../git/worktrees.ts';
import { matcherFor } from '../../planning/footprint/overlap.ts';
import { type Settings, type SetupStep, setupSteps } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { copyInto, filesToCopy } from '../worktrees/copy.ts';
import { lendEnvironment } from '../worktrees/environment.ts';
import { reclaimPointers } from '../worktrees/pointers.ts';
import { runLine, SETUP_MINUTES } from '../worktrees/shell-line.ts';
import { usersVenv } from '../worktrees/virtualenv.ts';
import { borrowSubmodules, checkOut, gitOnRoom, submodulesAmong } from './room-git.ts';
import { digest, type Room, withRoom } from './rooms.ts';
import { failedSetup, type Order, runChecks, type Trial, type Venue } from './trial.ts';
import { isIntact, madeSince, noteProducts, type Products, productsIn, stampOf, stampsIn, sweep } from './warmth.ts';

interface Surroundings {
  copied: string[];
  /** Changes with anything outside the commit that a room is given. */
  key: string;
}

export async function surroundingsOf(project: Project, { copy }: Settings): Promise<Surroundings> {
  const copied = await filesToCopy(project, copy);
  const stamps = copied.map((file) => [file, stampOf(path.join(project.root, file))]);
  return { copied, key: digest([stamps, await usersVenv(project), process.version]) };
}

/** Inputs that match no file would never change, so such a line has no key and runs every time. */
function keyOf(
  { run, inputs = [] }: SetupStep,
  entries: ReadonlyMap<string, Entry>,
  around: Surroundings,
): string | undefined {
  if (inputs.length === 0) return undefined;
  const isInput = matcherFor(inputs.map((input) => path.posix.normalize(input)));
  const matched = [...entries].filter(([file]) => isInput(file));
  return matched.length > 0 || around.copied.some(isInput) ? digest([run, matched, around.key]) : undefined;
}

/** Leaves only tracked files, and the products of the lines with these keys that are still as they were made. */
async function clearOut(
  room: Room,
  entries: ReadonlyMap<string, Entry>,
  keys: ReadonlySet<string | undefined>,
): Promise<Products> {
  const submodules = submodulesAmong(entries).map(([file]) => `${file}/`);
  const isGits = (file: string): boolean => entries.has(file) || submodules.some((top) => file.startsWith(top));
  const tracked = [...entries].flatMap(([file, { mode }]) => (mode === SUBMODULE_MODE ? [] : file));
  try {
    const products = new Map(
      [...productsIn(room)].filter(
        ([key, made]) => keys.has(key) && !Object.keys(made).some(isGits) && isIntact(room, made),
      ),
    );
    await sweep(room, tracked, products);
    return products;
  } catch (error) {
    if (!isSystemError(error)) throw error;
    // A run may leave folders that cannot be read or written.
    await removeTree(path.dirname(room.folder));
    return new Map();
  }
}

/** One that cannot be had fails like a setup line, since the checks may well pass without it in the user's checkout. */
async function fetchSubmodules(folder: string, log: string): Promise<Trial | undefined> {
  const started = new Date();
  try {
    await addSubmodules(folder);
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const [command, output] = ['git submodule update --init --recursive', [...(error.advice.items ?? [])]];
    writeText(log, `$ ${command}\n${output.join('\n')}\n`);
    const duration_ms = Date.now() - started.getTime();
    return failedSetup({ command, exit_code: 1, started_at: started.toISOString(), duration_ms }, output);
  }
}

/** Gives a trial only if `setup` failed. */
async function prepare(project: Project, room: Room, { commit, settings, log }: Order): Promise<Trial | undefined> {
  const { folder } = room;
  const [entries, around] = await Promise.all([entriesAt(project.root, commit), surroundingsOf(project, settings)]);
  const steps = setupSteps(settings).map((step) => ({ line: step.run, key: keyOf(step, entries, around) }));
  const products = await clearOut(room, entries, new Set(steps.map(({ key }) => key)));
  await checkOut(project, room, commit);
  await borrowSubmodules(folder, entries, [project.root, ...linkedCheckouts(project.layout)]);
  const lacking = await fetchSubmodules(folder, log);
  if (lacking) return lacking;
  copyInto(project, folder, around.copied);
  await lendEnvironment(project, folder, settings.copy);

  let hasRunAny = false;
  for (const { line, key } of steps) {
    const made = key && products.get(key);
    if (made && (!hasRunAny || isIntact(room, made))) continue;
    const before = key && stampsIn(folder);
    const { run, output } = await runLine(project, line, { folder, log, minutes: SETUP_MINUTES });
    hasRunAny = true;
    if (run.exit_code !== 0) return failedSetup(run, output);
    if (!key || !before) continue;
    // What it found in place it may not have written again, so only a run from nothing shows all that it makes.
    const all = made ? undefined : madeSince(before, stampsIn(folder));
    if (all) products.set(key, all);
    else products.delete(key);
    noteProducts(room, products);
  }
  return undefined;
}

export const inRoom: Venue = (project, order) =>
  withRoom(project, async (room) => {
    const list = async (args: string[]): Promise<string[]> =>
      (await gitOnRoom(project, room, args)).split('\0').filter(Boolean);
    remove(order.log);
    try {
      return (await prepare(project, room, order)) ?? (await runChecks(project, order, room.folder, list));
    } finally {
      await reclaimPointers(project, room.folder);
    }
  });
