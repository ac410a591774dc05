// For the few questions that cannot be awaited: settings are read on first use, and a transaction is synchronous.
import fs from 'node:fs';
import path from 'node:path';
import { kindOf, namesIn, unlessMissing } from '../files/read.ts';
import type { Layout } from './layout.ts';

/** What git prints, or `undefined` if it fails. Keep it off the usual path of a light verb. */
export function askGitNow(cwd: string, args: readonly string[]): Buffer | undefined {
  const { status, stdout } = process.getBuiltinModule('node:child_process').spawnSync('git', args, {
    cwd,
    env: {
      ...process.env,
      GIT_DIR: undefined,
      GIT_WORK_TREE: undefined,
      GIT_INDEX_FILE: undefined,
      GIT_TERMINAL_PROMPT: '0',
      GIT_OPTIONAL_LOCKS: '0',
    },
  });
  return status === 0 ? stdout : undefined;
}

export const isInHead = (cwd: string, file: string): boolean =>
  Boolean(askGitNow(cwd, ['ls-tree', 'HEAD', '--', file])?.length);

/** Whether this clone or, with `orRemote`, one of its remotes has the branch. Git is started only for a reftable. */
export function hasBranch({ root, commonDir }: Layout, branch: string, { orRemote = false } = {}): boolean {
  const isWanted = (ref: string): boolean =>
    ref === `refs/heads/${branch}` || (orRemote && ref.replace(/^refs\/remotes\/[^/]+\//, '') === branch);
  const remotes = namesIn(path.join(commonDir, 'refs', 'remotes')).map((remote) => `refs/remotes/${remote}`);
  const loose = ['refs/heads', ...remotes].map((folder) => `${folder}/${branch}`).filter(isWanted);
  if (loose.some((ref) => kindOf(path.join(commonDir, ref)) === 'file')) return true;
  const listing = kindOf(path.join(commonDir, 'reftable'))
    ? askGitNow(root, ['for-each-ref', '--format= %(refname)', `refs/heads/${branch}`, `refs/remotes/*/${branch}`])
    : unlessMissing(() => fs.readFileSync(path.join(commonDir, 'packed-refs')));
  return String(listing ?? '')
    .split('\n')
    .some((line) => line.endsWith(branch) && isWanted(line.slice(line.indexOf(' ') + 1)));
}
