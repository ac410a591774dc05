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
