// The files of a worktree that git does not track, but for what any install or test run makes again.
import fs from 'node:fs';
import path from 'node:path';
import { kindOf, unlessMissing } from '../../files/read.ts';
import { gitList } from '../../git/git.ts';

const MADE_AGAIN =
  /^(?:node_modules|__pycache__|\.(?:pytest|mypy|ruff)_cache|\.tox|\.nox|\.hypothesis|\.turbo|\.gradle|\.nyc_output|\.eslintcache|\.coverage|\.DS_Store|.+\.(?:egg-info|tsbuildinfo|pyc))$/;
/** A folder with one of these says itself that it is a virtualenv, a cache or a coverage report. */
const MARKS = ['pyvenv.cfg', 'CACHEDIR.TAG', 'lcov.info', 'coverage-final.json'];

export function stampOf(file: string): string {
  const stat = unlessMissing(() => fs.lstatSync(file));
  return stat ? `${stat.mtimeMs}:${stat.size}` : 'missing';
}

/** A repository of its own is one entry, so that it stays whole. */
function filesAt(worktree: string, entry: string): string[] {
  const file = path.join(worktree, entry);
  if (MADE_AGAIN.test(path.basename(entry))) return [];
  if (!unlessMissing(() => fs.lstatSync(file))?.isDirectory()) return [entry];
  const names = fs.readdirSync(file);
  if (names.includes('.git')) return [entry];
  return names.some((name) => MARKS.includes(name))
    ? []
    : names.flatMap((name) => filesAt(worktree, `${entry}/${name}`));
}

/** Ignored or not, and in its submodules too. Paths are from its top. */
export async function untrackedIn(worktree: string): Promise<string[]> {
  const entries = await gitList(worktree, ['ls-files', '-z', '--others', '--directory']);
  const files = entries.flatMap((entry) => filesAt(worktree, entry.replace(/\/$/, '')));
  const staged = kindOf(path.join(worktree, '.gitmodules'))
    ? await gitList(worktree, ['ls-files', '-z', '--stage'])
    : [];
  for (const submodule of staged.flatMap((row) => /^160000 [^\t]+\t(.+)/s.exec(row)?.[1] ?? [])) {
    if (!kindOf(path.join(worktree, submodule, '.git'))) continue;
    files.push(...(await untrackedIn(path.join(worktree, submodule))).map((file) => `${submodule}/${file}`));
  }
  return files;
}
