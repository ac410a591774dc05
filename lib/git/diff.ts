import { fingerprint } from '../base/text.ts';
import { git } from './git.ts';

interface FileChange {
  path: string;
  /** Both are 0 for a binary file. */
  added: number;
  removed: number;
}

/** A renamed file is listed under its new name, with only the lines that differ. */
export async function diffStat(cwd: string, from: string, to: string): Promise<FileChange[]> {
  const listing = await git(cwd, ['diff', '--numstat', '--find-renames', '--no-ext-diff', '-z', from, to, '--']);
  return [...listing.matchAll(/([\d-]+)\t([\d-]+)\t(?:\0[^\0]+\0)?([^\0]+)\0/g)].map(
    ([, added, removed, path = '']) => ({
      path,
      added: Number(added) || 0,
      removed: Number(removed) || 0,
    }),
  );
}

/** The same for two changes that add and remove the same lines of the same files, wherever in them. */
export async function patchIdOf(cwd: string, from: string, to: string, without: readonly string[]): Promise<string> {
  const pathspecs = [':/', ...without.map((file) => `:(top,literal,exclude)${file}`)];
  const plain = ['--no-ext-diff', '--no-textconv', '--no-color', '--no-renames', '--full-index', '--unified=0'];
  const patch = await git(cwd, ['diff', ...plain, from, to, '--', ...pathspecs]);
  // The ids of blobs change with the base, and are all that tells one binary change from another.
  return fingerprint(patch.replace(/^(?:@@ .*|index .*(?![^\n]|\nBinary ))$/gm, ''));
}
