import { askGit, git } from './git.ts';
import { looseTip } from './layout.ts';

export const commitOf = (cwd: string, revision: string): Promise<string | undefined> =>
  askGit(cwd, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]);

/** A landing asks this many times, and reading the ref spares a git process each. */
export const tipOf = async (cwd: string, branch: string): Promise<string | undefined> =>
  looseTip(cwd, branch) ?? commitOf(cwd, `refs/heads/${branch}`);

export const currentBranch = (cwd: string): Promise<string | undefined> =>
  askGit(cwd, ['symbolic-ref', '--quiet', '--short', 'HEAD']);

export const isValidBranchName = async (cwd: string, name: string): Promise<boolean> =>
  !name.startsWith('-') && (await askGit(cwd, ['check-ref-format', `refs/heads/${name}`])) !== undefined;

export interface Branch {
  /** Without the remote's name. */
  name: string;
  ref: string;
  isLocal: boolean;
}

/** Local branches first, then those of every remote. */
export async function listBranches(cwd: string): Promise<Branch[]> {
  const refs = await git(cwd, ['for-each-ref', '--format=%(refname)', 'refs/heads', 'refs/remotes']);
  return refs
    .split('\n')
    .filter((ref) => ref && !ref.endsWith('/HEAD'))
    .map((ref) => ({
      ref,
      name: ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, ''),
      isLocal: ref.startsWith('refs/heads/'),
    }));
}

const configValue = (cwd: string, key: string): Promise<string | undefined> => askGit(cwd, ['config', '--get', key]);

/** Kept in the branch's own git settings, so it follows a rename and goes with a deletion. */
export async function noteOnBranch(cwd: string, branch: string, key: string, value: string): Promise<void> {
  await git(cwd, ['config', `branch.${branch}.pathways-${key}`, value]);
}

export const branchNote = (cwd: string, branch: string, key: string): Promise<string | undefined> =>
  configValue(cwd, `branch.${branch}.pathways-${key}`);

/** Every branch's note under this key. */
export async function branchNotes(cwd: string, key: string): Promise<Map<string, string>> {
  const suffix = `.pathways-${key}`;
  const listing = await askGit(cwd, ['config', '-z', '--get-regexp', `^branch\\..*\\${suffix}$`]);
  const entries = [...(listing ?? '').matchAll(/branch\.([^\n]+)\n([^\0]*)\0/g)];
  return new Map(entries.map(([, name = '', value = '']) => [name.slice(0, -suffix.length), value]));
}

export const isAncestor = async (cwd: string, ancestor: string, descendant: string): Promise<boolean> =>
  (await askGit(cwd, ['merge-base', '--is-ancestor', ancestor, descendant])) !== undefined;
