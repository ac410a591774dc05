// A filter may need a key or a script that only the main checkout has. Trying it is the only way to know.
import { Refusal } from '../base/errors.ts';
import { readTextIfPresent } from '../files/read.ts';
import { writeText } from '../files/write.ts';
import { privatePath, requiredFilters } from '../git/layout.ts';
import { commitOf } from '../git/refs.ts';
import { addDetachedWorktree, listWorktrees, removeWorktree } from '../git/worktrees.ts';
import type { Project } from './project.ts';
import { withGitLock } from './worktrees/worktree.ts';

/** Why no worktree can be made, if a filter is in the way. Filters that worked once are not tried again. */
export async function filterRefusal(project: Project): Promise<Refusal | undefined> {
  const { root, layout } = project;
  const filters = requiredFilters(layout).join('');
  const passed = privatePath(layout, 'filters-that-work');
  if (!filters || readTextIfPresent(passed) === filters || !(await commitOf(root, 'HEAD'))) return undefined;
  const folder = privatePath(layout, 'filter-trial');
  const tidy = async (): Promise<void> => {
    if ((await listWorktrees(root)).some(({ path }) => path === folder)) await removeWorktree(root, folder);
  };
  return withGitLock(project, async () => {
    await tidy();
    try {
      await addDetachedWorktree(root, folder, 'HEAD');
      writeText(passed, filters);
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // Any other failure is for the real worktree to report.
      if (!error.advice.items?.some((line) => /filter .*failed/.test(line))) return undefined;
      return new Refusal("One of this repository's git filters fails in a new worktree, so nothing was started.", {
        items: error.advice.items,
        next: 'Give its program and its key by absolute paths in `git config`, or work in this checkout with --here.',
      });
    } finally {
      await tidy();
    }
  });
}
