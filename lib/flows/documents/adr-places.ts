// Finds the files that may be ADRs, in a working tree or at a revision. It loads no Markdown parser.
import path from 'node:path';
import { getOrAdd, unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asObject, asObjects, asText } from '../../base/json.ts';
import { firstLine, normalise } from '../../base/text.ts';
import { parseYaml } from '../../base/yaml.ts';
import { type AdrPlace, type DeclaredFolder, placesAmong, USUAL_FOLDERS } from '../../documents/adr/places.ts';
import type { AdrDocument } from '../../documents/adr/record.ts';
import { namesIn, readText } from '../../files/read.ts';
import { contentsAt, listFiles, listFilesAt, literal } from '../../git/files.ts';
import { MANIFEST } from '../../planning/features.ts';
import { foldersAbove } from '../../planning/footprint/overlap.ts';
import { leavesRepository } from '../../planning/footprint/paths.ts';
import type { Project } from '../project.ts';

const POINTERS = ['.adr-dir', '.log4brains.yml'];
const isPointer = (file: string): boolean => POINTERS.some((name) => file === name || file.endsWith(`/${name}`));

const tidy = (folder: string): string =>
  path.posix.normalize(folder.trim().replaceAll('\\', '/')).replace(/\/$|^\.\/?$/, '');

const isInside = (folder: string): boolean => folder !== '' && !leavesRepository(folder);

export const configuredFolders = ({ settings }: Project): string[] =>
  settings.adr_folders
    .map((folder) => tidy(folder.replace(/^\/|^\*\*\/|\/\*\*?(?:\/\*)?(?:\.md)?$/g, '')))
    .filter(isInside);

/** One unreadable file should not hide the others. */
export function unlessUnreadable<T>(project: Project, read: () => T[]): T[] {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    project.warn(`${error.message} It is left out.`);
    return [];
  }
}

function declaredBy(pointer: string, text: string): DeclaredFolder[] {
  const from = (relative: string): string =>
    path.isAbsolute(relative) ? relative : tidy(path.posix.join(path.posix.dirname(pointer), tidy(relative)));
  const log4brains = pointer.endsWith('.yml') && asObject(asObject(parseYaml(text, pointer)).project);
  const entries = log4brains ? [log4brains, ...asObjects(log4brains.packages)] : [{ adrFolder: firstLine(text) }];
  return entries.flatMap((entry) => {
    const named = asText(entry.adrFolder)?.trim();
    const home = from(asText('path' in entry ? entry.path : undefined) ?? '.');
    return named && isInside(from(named)) && !leavesRepository(home) ? { folder: from(named), home } : [];
  });
}

const declaredAmong = (project: Project, files: string[], read: (file: string) => string): DeclaredFolder[] =>
  files.filter(isPointer).flatMap((file) => unlessUnreadable(project, () => declaredBy(file, normalise(read(file)))));

const packageFinder =
  (hasManifest: (folder: string) => boolean, known = new Map<string, boolean>()) =>
  (file: string): string =>
    foldersAbove(file).find(
      (folder) => !/^docs?(?:\/|$)/.test(folder) && getOrAdd(known, folder, () => hasManifest(folder)),
    ) ?? '';

export async function adrPlacesIn(project: Project, checkout: string): Promise<AdrPlace[]> {
  const configured = configuredFolders(project);
  // Git tries every pathspec on every file, so it gets a few loose ones.
  const names = unique([...USUAL_FOLDERS, ...configured].map((folder) => path.posix.basename(folder)));
  const files = await listFiles(checkout, [
    ...names.map((name) => `:(icase)*${name}/*`),
    ...POINTERS.map((name) => `*${name}`),
  ]);
  const declared = declaredAmong(project, files, (file) => readText(path.join(checkout, file), file));
  const unseen = declared.filter(({ folder }) => !USUAL_FOLDERS.some((usual) => `/${folder}`.endsWith(`/${usual}`)));
  const more =
    unseen.length > 0
      ? await listFiles(
          checkout,
          unseen.map(({ folder }) => literal(folder)),
        )
      : [];
  const packageOf = packageFinder((folder) => namesIn(path.join(checkout, folder)).some((name) => MANIFEST.test(name)));
  return placesAmong(unique([...files, ...more]), { declared, configured }, packageOf);
}

/** As they were committed, and found by that revision's own `.adr-dir`. */
export async function adrDocumentsAt(project: Project, revision: string): Promise<AdrDocument[]> {
  const files = await listFilesAt(project.checkout, revision);
  const pointers = await contentsAt(project.checkout, revision, files.filter(isPointer));
  const declared = declaredAmong(project, files, (file) => pointers.get(file) ?? '');
  const packages = new Set(files.filter((file) => MANIFEST.test(file)).map((file) => foldersAbove(file)[0]));
  const packageOf = packageFinder((folder) => packages.has(folder));
  const places = placesAmong(files, { declared, configured: configuredFolders(project) }, packageOf);
  const texts = await contentsAt(
    project.checkout,
    revision,
    places.map((place) => place.path),
  );
  return places.map((place) => ({ ...place, text: texts.get(place.path) ?? '' }));
}
