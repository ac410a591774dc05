import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { withLock } from '../../files/lock.ts';
import { kindOf, pathInside } from '../../files/read.ts';
import { exclude } from '../../git/files.ts';
import { findLayout, privatePath } from '../../git/layout.ts';
import { addSubmodules, addWorktree, worktreeOf } from '../../git/worktrees.ts';
import { endOfLog, supervise } from '../../system/supervise.ts';
import type { Project } from '../project.ts';
import { isFurnished, noteFurnishings } from './uncommitted.ts';

const SETUP_TIME_LIMIT_MS = 30 * 60_000;

/** Git's own locks fail rather than wait, so Pathways' changes to branches and worktrees take turns. */
export const withGitLock = <T>({ layout }: Project, work: () => Promise<T>): Promise<T> =>
  withLock(privatePath(layout, 'git.lock'), work);

export async function excludeWorktrees({ root, layout, settings }: Project, worktree?: string): Promise<void> {
  const sharedFolder = /^[^{~]*\//.exec(settings.naming.worktree)?.[0];
  const inside = (sharedFolder && pathInside(root, sharedFolder)) || (worktree && pathInside(root, worktree));
  if (inside) await exclude(layout, `${inside}/`);
}

/** The worktree that has `branch` checked out, made at `folder` if there is none. Call it under the git lock. */
export async function ensureWorktree(project: Project, branch: string, folder: string): Promise<string> {
  const existing = await worktreeOf(project.root, branch);
  if (existing) return existing;
  await excludeWorktrees(project, folder);
  await addWorktree(project.root, folder, branch);
  return folder;
}

/** Gives a new worktree its submodules, `copy` and `setup`. Once that has succeeded, it does nothing. */
export async function furnish(project: Project, worktree: string): Promise<void> {
  const gitDir = findLayout(worktree)?.gitDir;
  if (!gitDir || worktree === project.root || isFurnished(worktree)) return;
  await addSubmodules(worktree);
  for (const entry of project.settings.copy) copyInto(project, worktree, entry);
  const log = path.join(gitDir, 'pathways-setup.log');
  for (const command of project.settings.setup) {
    const { exitCode } = await supervise({ command, cwd: worktree, log, timeoutMs: SETUP_TIME_LIMIT_MS });
    if (exitCode === 0) continue;
    throw new Refusal(`The setup line \`${command}\` failed in ${worktree} (exit ${exitCode}).`, {
      items: endOfLog(log),
      next: 'Mend it, or `setup` in .claude/pathways.yml, then run the command again. Finished steps are not repeated.',
    });
  }
  await noteFurnishings(worktree, project.settings.copy.length + project.settings.setup.length > 0);
}

function copyInto({ root, warn }: Project, worktree: string, entry: string): void {
  const relative = pathInside(root, entry);
  if (!relative)
    throw new Refusal(`copy lists ${entry}, which is not inside the repository.`, {
      next: 'Mend it in .claude/pathways.yml.',
    });
  if (!kindOf(path.join(root, relative))) warn(`copy lists ${entry}, which is not in the main checkout.`);
  else
    fs.cpSync(path.join(root, relative), path.join(worktree, relative), {
      recursive: true,
      force: false,
      verbatimSymlinks: true,
    });
}
