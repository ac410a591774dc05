// For a project whose checks cannot pass in a room: trials inside the project, where they can see what lies around them.
import fs from 'node:fs';
import path from 'node:path';
import { hasEnded, processTag } from '../../files/process-tag.ts';
import { kindOf, pathInside } from '../../files/read.ts';
import { remove } from '../../files/write.ts';
import { ignoredIn } from '../../git/files.ts';
import { gitList } from '../../git/git.ts';
import { commitOf } from '../../git/refs.ts';
import { entriesAt } from '../../git/trees.ts';
import { addDetachedWorktree, listWorktrees } from '../../git/worktrees.ts';
import type { Project } from '../project.ts';
import { lendEnvironment } from '../worktrees/environment.ts';
import { furnish, SetupFailure } from '../worktrees/furnish.ts';
import { discardWorktree, excludeWorktrees, withGitLock, worktreeFolder } from '../worktrees/worktree.ts';
import { borrowSubmodules } from './room-git.ts';
import { failedSetup, type Order, runChecks, type Trial, type Venue } from './trial.ts';

const MARK = 'pathways-check-';

const checksIn = (project: Project, order: Order, folder: string): Promise<Trial> =>
  runChecks(project, order, folder, (args) => gitList(folder, args));

async function inWorktree(project: Project, order: Order, fill: (folder: string) => Promise<void>): Promise<Trial> {
  const { root } = project;
  const slug = `${MARK}${processTag()}`;
  const folder = worktreeFolder(project, { title: '', slug, repo: project.name }, slug);
  await withGitLock(project, async () => {
    for (const { path: left } of await listWorktrees(root)) {
      const tag = new RegExp(`${MARK}(\\w+-\\d+-\\w+)`).exec(left)?.[1];
      if (tag && hasEnded(tag)) await discardWorktree(project, left);
    }
    await excludeWorktrees(project, folder);
    await addDetachedWorktree(root, folder, order.commit);
  });
  try {
    await fill(folder);
    return await checksIn(project, order, folder);
  } catch (error) {
    if (error instanceof SetupFailure) return failedSetup(error.run, [...(error.advice.items ?? [])]);
    throw error;
  } finally {
    await withGitLock(project, () => discardWorktree(project, folder));
  }
}

function linkIgnored(checkout: string, ignored: readonly string[], folder: string): void {
  for (const entry of ignored.map((name) => name.replace(/\/$/, ''))) {
    const [original, link] = [path.join(checkout, entry), path.join(folder, entry)];
    if (kindOf(link) || pathInside(original, folder) !== undefined) continue;
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(original, link);
  }
}

/**
 * Without a checkout, each commit gets a fresh worktree. With one, its own commit is tried right there, and any other in a
 * worktree that borrows its ignored files.
 */
export const inProject =
  (checkout?: string): Venue =>
  async (project, order) => {
    remove(order.log);
    if (!checkout) return inWorktree(project, order, (folder) => furnish(project, folder, order.settings));
    if ((await commitOf(checkout, 'HEAD')) === order.commit) return checksIn(project, order, checkout);
    return inWorktree(project, order, async (folder) => {
      await borrowSubmodules(folder, await entriesAt(project.root, order.commit), [checkout]);
      await lendEnvironment(project, folder, order.settings.copy);
      linkIgnored(checkout, await ignoredIn(checkout), folder);
    });
  };
