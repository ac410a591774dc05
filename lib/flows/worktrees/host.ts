// Claude Code's own worktrees. `claude -w` makes one on a throwaway branch, and confines the conversation to it.
import path from 'node:path';
import { pathInside, readTextIfPresent } from '../../files/read.ts';
import { askGit, git } from '../../git/git.ts';
import { defaultBranch, newestTipOf } from '../../git/history.ts';
import { branchNote, commitOf, currentBranch, isAncestor, tipOf } from '../../git/refs.ts';
import type { Project } from '../project.ts';

export const HOST_FOLDER = '.claude/worktrees';

/** A conversation may enter a worktree unasked only if it is directly in the host's folder. */
export const FLAT_NAMING = `${HOST_FOLDER}/{pid}-{slug}`;

const THROWAWAY = 'worktree-';

const recordedCut = ({ layout }: Project): string | undefined =>
  readTextIfPresent(path.join(layout.gitDir, 'CLAUDE_BASE'))?.trim();

const throwawayOf = ({ checkout }: Project): string => THROWAWAY + path.basename(checkout);

export async function isInHostWorktree(project: Project): Promise<boolean> {
  const { root, checkout } = project;
  if (!pathInside(path.join(root, HOST_FOLDER), checkout)) return false;
  return recordedCut(project) !== undefined || (await tipOf(root, throwawayOf(project))) !== undefined;
}

/** Whether a conversation that can write nowhere but in this checkout is the one that asks. */
export const isIsolated = async (project: Project): Promise<boolean> =>
  process.env.CLAUDECODE !== undefined && isInHostWorktree(project);

/**
 * Where new work starts in a worktree of the host's, unless the user has put it on a branch of their own.
 * With `remote`, it leaves out commits of the base that were never pushed, as the host did.
 */
export async function hostStartingPoint(
  project: Project,
  remote?: string,
): Promise<{ commit: string; branch: string } | undefined> {
  const { checkout } = project;
  const current = (await isInHostWorktree(project)) && (await currentBranch(checkout));
  if (!current) return undefined;
  const tipFor = async (base: string): Promise<string | undefined> =>
    (remote && (await commitOf(checkout, `refs/remotes/${remote}/${base}`))) || newestTipOf(checkout, base);

  if (current !== throwawayOf(project)) {
    // It was Pathways that switched to this branch, so being on it is no wish to build on it.
    const branch = await branchNote(checkout, current, 'base');
    const commit = branch && (await tipFor(branch));
    return branch && commit ? { branch, commit } : undefined;
  }
  const [branch, head] = await Promise.all([branchCutFrom(project, current), commitOf(checkout, 'HEAD')]);
  const tip = branch && (await tipFor(branch));
  if (!branch || !head) return undefined;
  // What the conversation has committed already comes along.
  return { branch, commit: tip && (await isAncestor(checkout, head, tip)) ? tip : head };
}

/** The host records only a commit: origin's default branch, or else whatever the main checkout was on. */
async function branchCutFrom(project: Project, throwaway: string): Promise<string | undefined> {
  const { root } = project;
  const cut =
    (await commitOf(root, recordedCut(project) ?? '')) ??
    ((await askGit(root, ['rev-list', '--walk-reflogs', `refs/heads/${throwaway}`]))?.split('\n').at(-1) ||
      `refs/heads/${throwaway}`);
  const fallback = (await defaultBranch(root))?.name;
  if (fallback && (await isAncestor(root, cut, `refs/remotes/origin/${fallback}`))) return fallback;
  const listing = await git(root, ['for-each-ref', '--format=%(refname:lstrip=2)', '--contains', cut, 'refs/heads']);
  const holders = listing.split('\n').filter((name) => name && !name.startsWith(THROWAWAY));
  const likely = [await currentBranch(root), fallback].find((name) => name && holders.includes(name));
  return likely ?? (holders.length === 1 ? holders[0] : fallback);
}
