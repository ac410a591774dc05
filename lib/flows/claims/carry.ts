// Moving an item's work onto a branch that was rebuilt under it.
import { git, gitFailure, tryGit } from '../../git/git.ts';
import { replay, type Span, squash } from '../../git/replay.ts';
import type { Workplace } from '../../planning/queue/claims.ts';
import type { Project } from '../project.ts';

/** Keeps a commit from being collected, under a name that says whose it was. */
export async function rescue({ root }: Project, branch: string, commit: string): Promise<string> {
  const ref = `refs/${branch.replace('/', '/rescue/')}-${commit.slice(0, 8)}`;
  await git(root, ['update-ref', ref, commit]);
  return ref;
}

/** Says whether it left conflicts in the worktree to resolve. */
export async function carryOnto(
  project: Project,
  { worktree, branch }: Workplace,
  tip: string,
  work: Span,
): Promise<boolean> {
  await rescue(project, branch, work.to);
  const brought = await replay(project.root, tip, work);
  await git(worktree, ['reset', '--quiet', '--keep', 'commit' in brought ? brought.commit : tip]);
  if ('commit' in brought) return false;
  const args = ['cherry-pick', '--no-commit', await squash(project.root, work)];
  const picked = await tryGit(worktree, args);
  if (picked.code > 1) throw gitFailure(args, picked);
  return true;
}
