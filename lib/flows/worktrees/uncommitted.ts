import { Refusal } from '../../base/errors.ts';
import { count } from '../../base/text.ts';
import { namesIn, pathInside } from '../../files/read.ts';
import { literal } from '../../git/files.ts';
import { gitList } from '../../git/git.ts';
import { findLayout } from '../../git/layout.ts';
import { changedPaths } from '../../git/status.ts';
import { BYPASS_FILE, LOCAL_SETTINGS, PROJECT_SETTINGS } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { asFurnished } from './furnishings.ts';

const PRIVATE_FILES = ['.workflow', LOCAL_SETTINGS, BYPASS_FILE];
const MAX_LISTED = 20;

/** By the file that git keeps while each is under way. */
const OPERATIONS = {
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
  BISECT_LOG: 'bisect',
};

/** What belongs to the work, and is in no commit. The store, the main checkout's settings and what `copy` and `setup` made do not count. */
export async function uncommittedWork(
  project: Project,
  worktree: string,
  settings = project.settings,
): Promise<string[]> {
  const { root } = project;
  const isFurnishing = asFurnished(worktree);
  const isBelow = (file: string, entries: readonly string[]): boolean =>
    entries.some((entry) => `${file}/`.startsWith(`${entry}/`));
  const exempt = [...PRIVATE_FILES, ...(worktree === root ? [PROJECT_SETTINGS] : [])];
  const changed = (await changedPaths(worktree)).filter((file) => !isBelow(file, exempt) && !isFurnishing(file));
  const named = settings.copy.flatMap((entry) => pathInside(root, entry) || []);
  if (!changed.some((file) => isBelow(file, named))) return changed;
  const copied = new Set(await gitList(root, ['ls-files', '-z', '--others', '--', ...named.map(literal)]));
  return changed.filter((file) => !copied.has(file));
}

/** HEAD is then only a step on the way, however clean the files are. */
function refuseHalfDone(worktree: string, consequence: string, retry: string): void {
  const names = namesIn(findLayout(worktree)?.gitDir ?? worktree);
  const operation = Object.entries(OPERATIONS).find(([name]) => names.includes(name))?.[1];
  if (!operation) return;
  const ways =
    operation === 'bisect'
      ? 'End it with `git bisect reset`'
      : `Finish it with \`git ${operation} --continue\`, or give it up with \`git ${operation} --abort\``;
  throw new Refusal(`${consequence}: ${worktree} is in the middle of a ${operation}.`, {
    next: `${ways}, then run: ${retry}`,
  });
}

/** `consequence` starts the message, as in "S-3 cannot land". */
export async function refuseUncommitted(
  project: Project,
  worktree: string,
  consequence: string,
  retry: string,
): Promise<void> {
  refuseHalfDone(worktree, consequence, retry);
  const files = await uncommittedWork(project, worktree);
  if (files.length === 0) return;
  throw new Refusal(
    `${consequence}: ${count(files.length, 'file')} in ${worktree} ${files.length === 1 ? 'is' : 'are'} not committed.`,
    {
      items: [...files.slice(0, MAX_LISTED), ...(files.length > MAX_LISTED ? ['…'] : [])],
      next: `Commit what belongs to the work and remove the rest, then run: ${retry}`,
    },
  );
}
