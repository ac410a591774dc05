import path from 'node:path';
import { hasEnded, processTag } from '../../files/process-tag.ts';
import { git } from '../../git/git.ts';
import { listWorktrees, removeWorktree } from '../../git/worktrees.ts';
import type { CommandRun } from '../../planning/receipt.ts';
import { runCommands } from '../checks.ts';
import type { Project } from '../project.ts';
import { excludeWorktrees, furnish, withGitLock } from '../worktrees/worktree.ts';
import { worktreeFolder } from './names.ts';

const MARK = 'pathways-check-';

/**
 * Runs commands on a commit in a worktree that is made for it and removed afterwards. So nothing that an executor left lying
 * about, ignored or hidden from git, can make them pass.
 */
export async function checkCommit(
  project: Project,
  commit: string,
  commands: readonly string[],
  log: string,
): Promise<CommandRun[]> {
  if (commands.length === 0) return [];
  const { root } = project;
  const slug = `${MARK}${processTag()}`;
  const folder = worktreeFolder(project, { title: '', slug, repo: path.basename(root) }, slug);
  await withGitLock(project, async () => {
    for (const { path: left } of await listWorktrees(root)) {
      const tag = new RegExp(`${MARK}(\\w+-\\d+-\\w+)`).exec(left)?.[1];
      if (tag && hasEnded(tag)) await removeWorktree(root, left);
    }
    await excludeWorktrees(project, folder);
    await git(root, ['worktree', 'add', '--quiet', '--detach', folder, commit]);
  });
  try {
    await furnish(project, folder);
    return await runCommands(project, folder, commands, log);
  } finally {
    await withGitLock(project, () => removeWorktree(root, folder));
  }
}
