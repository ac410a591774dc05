import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { kindOf, pathInside } from '../../files/read.ts';
import { literal } from '../../git/files.ts';
import { gitList } from '../../git/git.ts';
import type { Project } from '../project.ts';
import { isVenv } from './virtualenv.ts';

/** What `copy` names and git does not track, from the top of the main checkout. A virtualenv is lent, never copied. */
export async function filesToCopy({ root, warn }: Project, copy: readonly string[]): Promise<string[]> {
  const entries = copy.flatMap((entry) => {
    const relative = pathInside(root, entry);
    if (!relative)
      throw new Refusal(`copy lists ${entry}, which is not inside the repository.`, {
        next: 'Mend it in .claude/pathways.yml.',
      });
    const isThere = kindOf(path.join(root, relative)) !== undefined;
    if (!isThere) warn(`copy lists ${entry}, which is not in the main checkout.`);
    return isThere && !isVenv(path.join(root, relative)) ? relative : [];
  });
  if (entries.length === 0) return [];
  const list = (...flags: string[]): Promise<string[]> =>
    gitList(root, ['ls-files', '-z', ...flags, '--', ...entries.map(literal)]);
  const [untracked, tracked] = await Promise.all([list('--others'), list('--cached')]);
  // Git lists nothing that lies inside a submodule or behind a link.
  const isListed = (entry: string): boolean =>
    [...untracked, ...tracked].some((file) => `${file}/`.startsWith(`${entry}/`));
  return [...untracked, ...entries.filter((entry) => !isListed(entry))];
}

/** Whatever is in `folder` already stays. */
export function copyInto({ root }: Project, folder: string, files: readonly string[]): void {
  for (const file of files) {
    const [from, to] = [path.join(root, file), path.join(folder, file)];
    if (fs.lstatSync(to, { throwIfNoEntry: false })?.isDirectory() === false) continue;
    fs.mkdirSync(path.dirname(to), { recursive: true });
    if (fs.lstatSync(from).isSymbolicLink()) fs.symlinkSync(linkFor(root, folder, file), to);
    else
      fs.cpSync(from, to, {
        recursive: true,
        force: false,
        verbatimSymlinks: true,
        mode: fs.constants.COPYFILE_FICLONE,
      });
  }
}

/** A link into the main checkout leads to the same place in `folder`, and one out of it leads where it did. */
function linkFor(root: string, folder: string, file: string): string {
  const target = path.resolve(root, path.dirname(file), fs.readlinkSync(path.join(root, file)));
  const inside = pathInside(root, target);
  return inside === undefined
    ? target
    : path.relative(path.dirname(path.join(folder, file)), path.join(folder, inside));
}
