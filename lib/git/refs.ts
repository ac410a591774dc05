import { Refusal } from '../base/errors.ts';
import { askGit, git } from './git.ts';
import { looseTip } from './layout.ts';

export const commitOf = (cwd: string, revision: string): Promise<string | undefined> =>
  askGit(cwd, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]);

/** A landing asks this many times, and reading the ref spares a git process each. */
export const tipOf = async (cwd: string, branch: string): Promise<string | undefined> =>
  looseTip(cwd, branch) ?? commitOf(cwd, `refs/heads/${branch}`);

/** Not with `--short`, which gives `heads/x` where a tag is also called x. */
export const currentBranch = async (cwd: string): Promise<string | undefined> =>
  (await askGit(cwd, ['symbolic-ref', '--quiet', 'HEAD']))?.replace(/^refs\/heads\//, '');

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

/** Git keeps branches as paths, so `feat` and `feat/retry` cannot both exist. */
export async function refuseBranchClash(cwd: string, name: string): Promise<void> {
  const clashes = (other: string): boolean => name.startsWith(`${other}/`) || other.startsWith(`${name}/`);
  const clash = (await listBranches(cwd)).find((other) => other.isLocal && clashes(other.name));
  if (!clash) return;
  throw new Refusal(`git cannot make the branch ${name} while there is one called ${clash.name}.`, {
    next: `Choose another name, or rename that one with: git branch --move ${clash.name} <new name>`,
  });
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
