// Gathers what the proposed `checks`, `setup` and `copy` are worked out from.
import path from 'node:path';
import { tryParseJson } from '../../base/json.ts';
import { normalise } from '../../base/text.ts';
import { namesIn, readTextIfPresent } from '../../files/read.ts';
import { contentsAt, ignoredIn, listFiles, listFilesAt } from '../../git/files.ts';
import { gitList } from '../../git/git.ts';
import { isTelling, type Proposals, proposeSettings } from '../../planning/proposals/proposals.ts';
import { isInstalled } from '../../system/process.ts';
import type { Project } from '../project.ts';
import { usersVenv } from '../worktrees/virtualenv.ts';

const INCLUDE_FILE = '.worktreeinclude';

/** A manifest that cannot be read only means that it suggests nothing. */
export function readLeniently(file: string): string | undefined {
  try {
    return readTextIfPresent(file);
  } catch {
    return undefined;
  }
}

/** The ignored files that `.worktreeinclude` names, as Claude Code reads it for its own worktrees. */
async function included({ root }: Project): Promise<string[]> {
  if (!namesIn(root).includes(INCLUDE_FILE)) return [];
  const named = await gitList(root, [
    'ls-files',
    '-z',
    '--others',
    '--ignored',
    '--directory',
    `--exclude-from=${INCLUDE_FILE}`,
  ]);
  const ignored = await ignoredIn(root);
  const isWithin = (folder: string, entry: string): boolean => folder.endsWith('/') && entry.startsWith(folder);
  // Git also lists a folder that merely holds nothing else.
  return named
    .filter((entry) => !named.some((other) => other !== entry && isWithin(entry, other)))
    .flatMap((entry) =>
      ignored.some((other) => other === entry || isWithin(other, entry))
        ? entry
        : ignored.filter((other) => isWithin(entry, other)),
    );
}

async function propose(
  project: Project,
  files: string[],
  read: (file: string) => string | undefined,
): Promise<Proposals> {
  const hasVenv = (await usersVenv(project)) !== undefined;
  return proposeSettings({ files, read, hasVenv, isInstalled, included: await included(project) });
}

export async function proposalsIn(project: Project): Promise<Proposals> {
  const read = (file: string): string | undefined => readLeniently(path.join(project.root, file));
  const manifest = read('package.json');
  if (manifest !== undefined && tryParseJson(normalise(manifest)) === undefined)
    project.warn('package.json is not valid JSON, so no checks are proposed from it.');
  return propose(project, await listFiles(project.root), read);
}

export async function proposalsAt(project: Project, commit: string): Promise<Proposals> {
  const files = await listFilesAt(project.root, commit);
  const texts = await contentsAt(project.root, commit, files.filter(isTelling));
  return propose(project, files, (file) => texts.get(file));
}
