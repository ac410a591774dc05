import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { slugify } from '../../documents/names/slug.ts';
import { kindOf } from '../../files/read.ts';
import { remove, uniqueName } from '../../files/write.ts';
import { git, tryGit } from '../../git/git.ts';
import { commitOf, isAncestor, tipOf } from '../../git/refs.ts';
import { listWorktrees, worktreeOf } from '../../git/worktrees.ts';
import { carryOf, type Integration, integrationOf, type Workplace, workplaceOf } from '../../planning/queue/claims.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { furnish, SetupFailure } from '../worktrees/furnish.ts';
import { sparingWork } from '../worktrees/furnishings.ts';
import { describeKept, type Kept, retireWorktree } from '../worktrees/retire.ts';
import { uncommittedWork } from '../worktrees/uncommitted.ts';
import { discardWorktree, ensureWorktree, withGitLock, worktreeFolder } from '../worktrees/worktree.ts';
import { carryOnto, rescue } from './carry.ts';
import { ensureIntegration, queueBranch } from './integration.ts';
import { changeItem, type Found } from './items.ts';

export function workplaceNamer(project: Project): (tables: Tables, found: Found) => Workplace {
  return ({ issues, queues }, { queue, item }) => {
    const title = issues.byId(item.issueId)?.title ?? '';
    const name = slugify(`${item.id} ${title}`);
    const folderFor = (slug: string): string => worktreeFolder(project, { title, slug, repo: project.name }, slug);
    const isTaken = (folder: string): boolean =>
      kindOf(folder) !== undefined ||
      queues
        .active()
        .some(({ items }) =>
          items.some((other) => other.status !== 'completed' && workplaceOf(other)?.worktree === folder),
        );
    const folders = [name, `${name}-${slugify(queue.id)}`].map(folderFor);
    return {
      branch: queueBranch(queue, name, project.layout),
      worktree: folders.find((folder) => !isTaken(folder)) ?? folderFor(`${name}-${uniqueName()}`),
    };
  };
}

/** For a worktree that is not where the store says. If someone has moved it, the store and `workplace` are told. */
export async function followMove(project: Project, found: Found, workplace: Workplace): Promise<boolean> {
  const moved = (await tipOf(project.root, workplace.branch)) && (await worktreeOf(project.root, workplace.branch));
  if (!moved || moved === project.root) return false;
  workplace.worktree = moved;
  await project.store.write((tables) => changeItem(tables, found, { workplace }));
  return true;
}

/** Makes whatever is missing of an item's branch, worktree and furnishings. */
export async function openWorkplace(project: Project, found: Found, workplace: Workplace): Promise<void> {
  const { queue, item } = found;
  const { branch, worktree } = workplace;
  if (!kindOf(worktree) && (await followMove(project, found, workplace)))
    return openWorkplace(project, found, workplace);
  const wasThere = await withGitLock(project, async () => {
    const tip = await ensureIntegration(project, integrationOf(queue) as Integration);
    if (!(await tipOf(project.root, branch))) await git(project.root, ['branch', '--no-track', branch, tip]);
    // One that is there stays as it is, even in the middle of a rebase, when it is on no branch.
    const isThere = (await listWorktrees(project.root)).some(
      (other) => other.path === worktree && !other.isMissing && !other.isHalfMade,
    );
    if (!isThere) await ensureWorktree(project, branch, worktree);
    return isThere;
  });
  const furnishIt = (): Promise<void> =>
    wasThere ? sparingWork(worktree, () => furnish(project, worktree)) : furnish(project, worktree);
  // An install meets the network, so it gets one more run.
  await furnishIt().catch((error) => (error instanceof SetupFailure ? furnishIt() : Promise.reject(error)));
  const carry = carryOf(item);
  if (!carry) return;
  const isUntouched = !wasThere || (await uncommittedWork(project, worktree)).length === 0;
  const isWhole =
    isUntouched && !(await carryOnto(project, workplace, (await commitOf(worktree, 'HEAD')) as string, carry));
  if (isWhole) workplace.finished = await commitOf(worktree, 'HEAD');
  await project.store.write((tables) => changeItem(tables, found, { carry: undefined, workplace }));
}

export interface Spared {
  rescue_ref?: string;
  kept?: Kept;
}

/** Removes an item's worktree and branch. Whatever in them is not in `landed` is first kept: under a ref, or in a folder if git ignores it. */
export function closeWorkplace(
  project: Project,
  { branch, worktree, here }: Workplace,
  landed?: string,
): Promise<Spared> {
  const { root } = project;
  return withGitLock(project, async () => {
    if (here) return {};
    const registered = (await listWorktrees(root)).find((other) => other.path === worktree);
    const isThere = registered && !registered.isMissing && !registered.isHalfMade;
    const [tip, head] = await Promise.all([tipOf(root, branch), isThere ? commitOf(worktree, 'HEAD') : undefined]);
    const unlanded: string[] = [];
    for (const commit of new Set([head, tip]))
      if (commit && !(landed && (await isAncestor(root, commit, landed)))) unlanded.push(commit);
    const isDirty = isThere && (await uncommittedWork(project, worktree)).length > 0;
    const kept =
      isDirty || unlanded.length > 1
        ? await snapshot(
            worktree,
            unique([head, tip]).filter((commit) => commit !== undefined),
          )
        : unlanded[0];
    const ref = kept && (await rescue(project, branch, kept));
    const spared: Spared = { rescue_ref: ref };
    if (isThere && (await hasWorkInSubmodules(worktree))) {
      await git(worktree, ['update-ref', '--no-deref', 'HEAD', 'HEAD']);
      project.warn(`${worktree} is kept, because a submodule in it has work that is not pushed.`);
    } else if (isThere) spared.kept = await retireWorktree(project, worktree, { isRescued: isDirty });
    else if (registered) await discardWorktree(project, worktree);
    if (tip) await tryGit(root, ['update-ref', '-d', `refs/heads/${branch}`, tip]);
    return spared;
  });
}

/** A worktree's submodules are clones of its own, which go with it, and no rescue ref can hold what is in them. */
async function hasWorkInSubmodules(worktree: string): Promise<boolean> {
  if (!kindOf(path.join(worktree, '.gitmodules'))) return false;
  const listWork = 'git status --porcelain && git rev-list -1 HEAD --branches --not --remotes --tags';
  const { code, stdout } = await tryGit(worktree, ['submodule', 'foreach', '--quiet', '--recursive', listWork]);
  return code !== 0 || stdout !== '';
}

/** A commit of all that is in a working tree, made without touching its index. */
async function snapshot(worktree: string, parents: readonly string[]): Promise<string> {
  const env = {
    GIT_INDEX_FILE: path.resolve(worktree, await git(worktree, ['rev-parse', '--git-path', `rescue-${uniqueName()}`])),
  };
  try {
    await git(worktree, ['read-tree', 'HEAD'], { env });
    await git(worktree, ['add', '--all'], { env });
    const tree = await git(worktree, ['write-tree'], { env });
    return await git(worktree, ['commit-tree', tree, ...parents.flatMap((parent) => ['-p', parent])], {
      input: 'Rescue work that did not land\n',
    });
  } finally {
    remove(env.GIT_INDEX_FILE);
  }
}

export const describeSpared = ({ rescue_ref: ref, kept }: Spared): string[] => [
  ...(ref ? [`Work that did not land is kept at ${ref}. Get it back with: git switch -c rescued ${ref}`] : []),
  ...(kept ? [describeKept(kept)] : []),
];
