// Gathers what the proposed `checks`, `setup` and `copy` are worked out from.
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { tryParseJson } from '../../base/json.ts';
import { normalise } from '../../base/text.ts';
import { kindOf, namesIn, pathInside, readTextIfPresent } from '../../files/read.ts';
import { contentsAt, ignoredIn, listFiles, listFilesAt } from '../../git/files.ts';
import { gitList } from '../../git/git.ts';
import { isSparse } from '../../git/layout.ts';
import { commitOf } from '../../git/refs.ts';
import { type FolderProposals, isTellingAnywhere, proposeForRepository } from '../../planning/proposals/subfolders.ts';
import { isInstalled } from '../../system/process.ts';
import type { Project } from '../project.ts';
import { isVenv, usersVenv, VENV_NAMES } from '../worktrees/virtualenv.ts';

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
): Promise<FolderProposals> {
  return proposeForRepository({
    files,
    read,
    hasVenv: (await usersVenv(project)) !== undefined,
    isInstalled,
    included: await included(project),
    here: pathInside(project.checkout, project.cwd) ?? '',
    isCheckedOut: (folder) => !isSparse(project.root) || kindOf(path.join(project.root, folder)) !== undefined,
    venvIn: (folder) => VENV_NAMES.find((name) => isVenv(path.join(project.root, folder, name))),
  });
}

/** The committed files that a room will have, and that a sparse checkout or a bare clone leaves out. */
async function absentFiles({ root, layout }: Project): Promise<string[]> {
  if ((layout.hasMainCheckout && !isSparse(root)) || !(await commitOf(root, 'HEAD'))) return [];
  return (await listFilesAt(root, 'HEAD')).filter((file) => !kindOf(path.join(root, file)));
}

export const projectFiles = async (project: Project): Promise<string[]> =>
  unique([...(project.layout.hasMainCheckout ? await listFiles(project.root) : []), ...(await absentFiles(project))]);

export async function proposalsIn(project: Project): Promise<FolderProposals> {
  const { root } = project;
  const [files, absent] = await Promise.all([projectFiles(project), absentFiles(project)]);
  const committed = await contentsAt(root, 'HEAD', absent.filter(isTellingAnywhere));
  const read = (file: string): string | undefined => readLeniently(path.join(root, file)) ?? committed.get(file);
  const manifest = read('package.json');
  if (manifest !== undefined && tryParseJson(normalise(manifest)) === undefined)
    project.warn('package.json is not valid JSON, so no checks are proposed from it.');
  return propose(project, files, read);
}

export async function proposalsAt(project: Project, commit: string): Promise<FolderProposals> {
  const files = await listFilesAt(project.root, commit);
  const texts = await contentsAt(project.root, commit, files.filter(isTellingAnywhere));
  return propose(project, files, (file) => texts.get(file));
}
