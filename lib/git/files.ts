import path from 'node:path';
import { unique } from '../base/collections.ts';
import { kindOf, readTextIfPresent } from '../files/read.ts';
import { writeText } from '../files/write.ts';
import { askGit, git, gitList } from './git.ts';
import { commitThroughHooks } from './hooked-commit.ts';
import { isSparse, type Layout } from './layout.ts';

export const literal = (file: string): string => `:(literal)${file}`;

const escapePattern = (file: string): string => file.replace(/[*?[\\]/g, '\\$&');

/** Files that git tracks or would track, and that are there now. Paths are relative to `cwd`. */
export async function listFiles(cwd: string, pathspecs: readonly string[] = []): Promise<string[]> {
  const files = await gitList(cwd, [
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
    '--',
    ...pathspecs,
  ]);
  return unique(files).filter((file) => kindOf(path.join(cwd, file)) === 'file');
}

/** Files that git tracks, also those that a sparse checkout leaves out. */
export const trackedFiles = (cwd: string, pathspecs: readonly string[]): Promise<string[]> =>
  gitList(cwd, ['ls-files', '-z', '--cached', '--', ...pathspecs]);

/** Makes a sparse checkout hold a folder, so that git lets people commit what they edit there. */
export async function widenCheckout(checkout: string, folder: string): Promise<void> {
  if (!isSparse(checkout)) return;
  const isCone = (await askGit(checkout, ['config', '--bool', 'core.sparseCheckoutCone'])) === 'true';
  const input = isCone ? folder : `/${escapePattern(folder)}/`;
  await git(checkout, ['sparse-checkout', 'add', '--stdin'], { input });
}

export const listFilesAt = (cwd: string, revision: string): Promise<string[]> =>
  gitList(cwd, ['ls-tree', '-r', '-z', '--name-only', '--full-tree', revision]);

export const contentAt = (cwd: string, revision: string, file: string): Promise<string | undefined> =>
  askGit(cwd, ['cat-file', 'blob', `${revision}:${file}`]);

/** Commits these files alone, leaving whatever else is staged as it is. Says whether there was a change to commit. */
export const commitFiles = (cwd: string, files: readonly string[], message: string): Promise<boolean> =>
  commitThroughHooks(cwd, files.map(literal), message);

/** Keeps a path out of `git status` in this clone alone, unless the repository tracks something there. */
export async function exclude({ root, commonDir }: Layout, relative: string): Promise<void> {
  const file = path.join(commonDir, 'info', 'exclude');
  const pattern = `/${escapePattern(relative)}`;
  const current = readTextIfPresent(file) ?? '';
  if (current.split(/\r?\n/).includes(pattern)) return;
  if (await askGit(root, ['ls-files', '--', literal(relative)])) return;
  writeText(file, `${current}${current && !current.endsWith('\n') ? '\n' : ''}${pattern}\n`);
}

/** The text of several files at a revision, from one git process. */
export async function contentsAt(
  cwd: string,
  revision: string,
  files: readonly string[],
): Promise<Map<string, string>> {
  if (files.length === 0) return new Map();
  const input = files.map((file) => `${revision}:${file}\n`).join('');
  const [, ...contents] = (await git(cwd, ['cat-file', '--batch=\x01\x02pathways'], { input })).split(
    '\x01\x02pathways\n',
  );
  return new Map(files.map((file, index) => [file, contents[index] ?? '']));
}

/** What git ignores in a working tree. A folder that is ignored as a whole is one entry, which ends with a slash. */
export const ignoredIn = (checkout: string): Promise<string[]> =>
  gitList(checkout, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
