// Commits that exist only to be checked: made from other commits' files, without touching any working tree.
import path from 'node:path';
import { remove, uniqueName } from '../files/write.ts';
import { git, gitList } from './git.ts';
import type { Layout } from './layout.ts';

export interface Entry {
  mode: string;
  id: string;
}

/** A side is missing where the file is not there. */
export interface Difference {
  file: string;
  before?: Entry;
  after?: Entry;
}

export const SUBMODULE_MODE = '160000';

export async function entriesAt(cwd: string, revision: string): Promise<Map<string, Entry>> {
  const rows = await gitList(cwd, ['ls-tree', '-r', '-z', '--full-tree', revision]);
  return new Map(
    rows.map((row) => {
      const tab = row.indexOf('\t');
      const [mode = '', , id = ''] = row.slice(0, tab).split(' ');
      return [row.slice(tab + 1), { mode, id }];
    }),
  );
}

export async function differences(cwd: string, from: string, to: string): Promise<Difference[]> {
  const listing = await git(cwd, ['diff-tree', '-r', '-z', '--no-renames', '--ignore-submodules=none', from, to, '--']);
  const entry = (mode = '', id = ''): Entry | undefined => (/^0+$/.test(mode) ? undefined : { mode, id });
  return [...listing.matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]+)\0/g)].map(
    ([, oldMode, newMode, oldId, newId, file = '']) => ({
      file,
      before: entry(oldMode, oldId),
      after: entry(newMode, newId),
    }),
  );
}

export const textOf = async (cwd: string, entry?: Entry): Promise<string> =>
  entry && entry.mode !== SUBMODULE_MODE ? git(cwd, ['cat-file', 'blob', entry.id]) : '';

export const storeText = async (cwd: string, text: string, mode = '100644'): Promise<Entry> => ({
  mode,
  id: await git(cwd, ['hash-object', '-w', '--stdin'], { input: text }),
});

/** Fixed, so that the same files always make the same commit, also where git knows no user. */
const MAKER = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'Pathways'],
    [`GIT_${role}_EMAIL`, 'pathways@example.invalid'],
    [`GIT_${role}_DATE`, '2000-01-01T00:00:00Z'],
  ]),
);

/** A commit that no branch will ever hold. */
export const scratchCommit = (cwd: string, tree: string, parents: readonly string[]): Promise<string> =>
  git(cwd, ['commit-tree', '--no-gpg-sign', tree, ...parents.flatMap((parent) => ['-p', parent])], {
    env: MAKER,
    input: 'A trial\n',
  });

/** A child of `commit` in which these files are replaced or, given no entry, are gone. No ref points to it. */
export async function withFiles(
  { root, commonDir }: Layout,
  commit: string,
  files: ReadonlyMap<string, Entry | undefined>,
): Promise<string> {
  if (files.size === 0) return commit;
  const env = { GIT_INDEX_FILE: path.join(commonDir, `pathways-index-${uniqueName()}`) };
  const gone = { mode: '0', id: '0'.repeat(commit.length) };
  const input = [...files].map(([file, { mode, id } = gone]) => `${mode} ${id}\t${file}\0`).join('');
  const inIndex = (args: string[], given?: string): Promise<string> =>
    git(root, [...PLAIN_INDEX, ...args], { env, input: given });
  try {
    await inIndex(['read-tree', commit]);
    await inIndex(['update-index', '--replace', '-z', '--index-info'], input);
    const tree = await inIndex(['write-tree']);
    return await scratchCommit(root, tree, [commit]);
  } finally {
    remove(env.GIT_INDEX_FILE);
  }
}

/** For an index of our own, which must hold every file, trust nothing but the disk, and start none of the user's hooks. */
export const PLAIN_INDEX = [
  'core.sparseCheckout=false',
  'index.sparse=false',
  'core.splitIndex=false',
  'core.fsmonitor=false',
  'core.untrackedCache=false',
  'core.ignoreStat=false',
  'core.trustctime=true',
  'core.checkStat=default',
  'diff.autoRefreshIndex=true',
  'core.hooksPath=/dev/null',
  'submodule.recurse=false',
].flatMap((setting) => ['-c', setting]);
