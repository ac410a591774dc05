// A trial in a room, which holds the commit, what `copy` names and what `setup` makes, and nothing else.
import path from 'node:path';
import { remove } from '../../files/write.ts';
import { type Entry, entriesAt, SUBMODULE_MODE } from '../../git/trees.ts';
import { addSubmodules } from '../../git/worktrees.ts';
import { matcherFor } from '../../planning/footprint/overlap.ts';
import { type Settings, type SetupStep, setupSteps } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { copyInto, filesToCopy } from '../worktrees/copy.ts';
import { lendEnvironment } from '../worktrees/environment.ts';
import { reclaimInstalls } from '../worktrees/pointers.ts';
import { runLine, SETUP_MINUTES } from '../worktrees/shell-line.ts';
import { usersVenv } from '../worktrees/virtualenv.ts';
import { checkOut, gitOnRoom } from './room-git.ts';
import { digest, type Room, withRoom } from './rooms.ts';
import { failedSetup, type Order, runChecks, type Trial, type Venue } from './trial.ts';
import { isIntact, madeSince, noteProducts, productsIn, stampOf, stampsIn, sweep } from './warmth.ts';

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

/** Gives a trial only if `setup` failed. */
async function prepare(project: Project, room: Room, { commit, settings, log }: Order): Promise<Trial | undefined> {
  const { folder } = room;
  const [entries, around] = await Promise.all([entriesAt(project.root, commit), surroundingsOf(project, settings)]);
  const steps = setupSteps(settings).map((step) => ({ line: step.run, key: keyOf(step, entries, around) }));
  const products = productsIn(room);
  for (const [key, made] of products) {
    const isWanted = steps.some((step) => step.key === key) && !Object.keys(made).some((file) => entries.has(file));
    if (!isWanted || !isIntact(room, made)) products.delete(key);
  }
  const tracked = [...entries].flatMap(([file, { mode }]) => (mode === SUBMODULE_MODE ? [] : file));
  await sweep(room, tracked, products);
  await checkOut(project, room, commit);
  await addSubmodules(folder);
  copyInto(project, folder, around.copied);
  await lendEnvironment(project, folder);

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
    if (made) products.delete(key);
    else products.set(key, madeSince(before, stampsIn(folder)));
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
      await reclaimInstalls(project, room.folder);
    }
  });
