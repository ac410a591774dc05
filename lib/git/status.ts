import { gitList } from './git.ts';

/** Every path that differs from HEAD or is untracked, ignored ones aside. */
export async function changedPaths(cwd: string): Promise<string[]> {
  const entries = await gitList(
    cwd,
    ['status', '--porcelain', '-z', '--untracked-files=all', '--no-renames', '--ignore-submodules=none'],
    { env: { GIT_OPTIONAL_LOCKS: '0' } },
  );
  return entries.map((entry) => entry.slice(3));
}
