// Where a repository's rooms are, and who has which.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import path from 'node:path';
import { isSystemError, Refusal } from '../../base/errors.ts';
import { slugify } from '../../documents/names/slug.ts';
import { isHeld, withAnyLock } from '../../files/lock.ts';
import { kindOf, namesIn, pathInside, realPath, unlessMissing } from '../../files/read.ts';
import { removeTree, writeText } from '../../files/write.ts';
import { ancestors, privatePath } from '../../git/layout.ts';
import { userCacheFolder } from '../../system/cache-folder.ts';
import type { Project } from '../project.ts';
import { ROOMS_POINTER } from '../worktrees/retire.ts';
import { inSlot } from '../worktrees/slots.ts';

const OWNER_FILE = 'repository';

export interface Room {
  /** The checkout that commands run in. */
  folder: string;
  /** Beside it, for what Pathways remembers of it. */
  records: string;
}

export const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

function isOursAlone(folder: string): boolean {
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.accessSync(folder, fs.constants.W_OK);
    const { uid, mode } = fs.lstatSync(folder);
    return !process.getuid || (uid === process.getuid() && (mode & 0o022) === 0);
  } catch (error) {
    if (isSystemError(error)) return false;
    throw error;
  }
}

/** Node looks for packages in every folder above a file, so a place with none above it comes first. */
function homeOfRooms({ root, checkout }: Project): string {
  const places = [
    path.join(userCacheFolder(), 'pathways', 'rooms'),
    path.join(tmpdir(), `pathways-rooms-${process.getuid?.() ?? userInfo().username}`),
  ].map(realPath);
  const outside = places.filter((place) => [root, checkout].every((top) => pathInside(top, place) === undefined));
  const isBare = (place: string): boolean => ![...ancestors(place)].some((up) => kindOf(path.join(up, 'node_modules')));
  const home = outside.filter(isBare).find(isOursAlone) ?? outside.find(isOursAlone);
  if (home) return home;
  throw new Refusal('There is no folder outside the project to run checks in.', {
    items: places,
    next: 'Set XDG_CACHE_HOME to a folder outside it that only you can write to.',
  });
}

async function reclaimOrphans(home: string): Promise<void> {
  for (const folder of namesIn(home).map((name) => path.join(home, name))) {
    const owner = unlessMissing(() => fs.readFileSync(path.join(folder, OWNER_FILE), 'utf8'));
    const isBusy = (): boolean =>
      namesIn(folder).some((name) => name.endsWith('.lock') && isHeld(path.join(folder, name)));
    // Another process may be at the same job.
    if (owner && !kindOf(owner) && !isBusy()) await removeTree(folder).catch(() => {});
  }
}

async function openRooms(project: Project): Promise<string> {
  const { commonDir } = project.layout;
  const home = homeOfRooms(project);
  const folder = path.join(home, `${slugify(project.name, 'project')}-${digest(commonDir).slice(0, 12)}`);
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, OWNER_FILE), commonDir, {
    flag: kindOf(path.join(folder, OWNER_FILE)) ? 'r+' : 'w',
  });
  const pointer = privatePath(project.layout, ROOMS_POINTER);
  if (unlessMissing(() => fs.readFileSync(pointer, 'utf8')) !== folder) writeText(pointer, folder);
  await reclaimOrphans(home);
  return folder;
}

const opened = new WeakMap<Project, Promise<string>>();

/** The folder that holds this repository's rooms, and the results that are cached. */
export function roomsOf(project: Project): Promise<string> {
  if (!opened.has(project)) opened.set(project, openRooms(project));
  return opened.get(project) as Promise<string>;
}

/** There are `limits.parallel_checks` rooms. The lowest free one is taken, so that it is the warmest. */
export async function withRoom<T>(project: Project, work: (room: Room) => Promise<T>): Promise<T> {
  const rooms = await roomsOf(project);
  const locks = Array.from({ length: project.settings.limits.parallel_checks }, (_, index) =>
    path.join(rooms, `${index + 1}.lock`),
  );
  const enter = (held: string): Promise<T> => {
    const records = path.dirname(held).replace(/\.lock$/, '');
    // Some tools take the project's name from its folder.
    const folder = path.join(records, 'checkout', project.name);
    return inSlot(Number(path.basename(records)), () => work({ records, folder }));
  };
  return withAnyLock(locks, enter, { waitMs: Number.POSITIVE_INFINITY });
}
