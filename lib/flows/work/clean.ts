import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { count, listWords, shellWord } from '../../base/text.ts';
import { isQueueBranch } from '../../documents/names/branch-rule.ts';
import { kindOf, pathInside } from '../../files/read.ts';
import { isFolderInUse } from '../../files/rename.ts';
import { git } from '../../git/git.ts';
import { defaultBranch } from '../../git/history.ts';
import { findLayout } from '../../git/layout.ts';
import { branchNote, listBranches, noteOnBranch, tipOf } from '../../git/refs.ts';
import { listWorktrees, type Worktree } from '../../git/worktrees.ts';
import { findPull, type PullSummary } from '../../github/pulls.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import { openProject, type Project } from '../project.ts';
import { dropReviewLog } from '../pull/review-log.ts';
import { namesAnIssue } from '../thread/trackers.ts';
import { isMadeByUs } from '../worktrees/furnishings.ts';
import { describeKept, type Kept, retireWorktree } from '../worktrees/retire.ts';
import { uncommittedWork } from '../worktrees/uncommitted.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { catchUp, orWarn } from './catch-up.ts';
import { spareFoothold } from './foothold.ts';
import { isMergedLocally, wasMergedWith } from './merged.ts';

interface Place {
  branch?: string;
  worktree?: string;
}

export interface Cleaning {
  removed: (Place & { spared?: Kept })[];
  kept: (Place & { reason: string; is_merged: boolean })[];
  /** The issues and epics that merged work has closed. */
  closed: string[];
  /** Where to go, if the command was run inside a worktree that is now gone. */
  move_to?: string;
  dry_run: boolean;
}

interface CleanOptions {
  dryRun: boolean;
  only?: readonly string[];
  /** The user named the branches, so a worktree that Pathways did not make goes too. */
  isNamed?: boolean;
  /** Their issues and their base have been brought up to date. */
  isCaughtUp?: boolean;
}

export async function clean(from: Project, { dryRun, only, isNamed, isCaughtUp }: CleanOptions): Promise<Cleaning> {
  // Everything is done from the main checkout, since the folder that we were started in may be among those that go.
  const project = openProject(from.layout.root, from.warn);
  const { root } = project;
  process.chdir(root);
  const hosting = await publishingOf(project);
  const worktrees = await listWorktrees(root);
  const cleaning: Cleaning = { removed: [], kept: [], closed: [], dry_run: dryRun };

  for (const place of await placesToJudge(project, worktrees, only)) {
    const { branch, worktree } = place;
    // A folder that seems to be gone may be on a drive that is not mounted.
    if (worktree && !kindOf(worktree) && !isNamed && !(branch && (await isOurs(root, branch)))) continue;
    const tip = branch && (await tipOf(root, branch));
    const pull = branch && hosting ? await findPull(hosting.github, branch, hosting.push) : undefined;
    const unmerged = branch && tip ? await whyUnmerged(root, hosting, pull, branch, tip) : 'it is on no branch';
    // First, since the branch is what names its issues. A worktree that has to stay does not hold them back.
    const hasLanded = hosting ? pull?.state === 'merged' : !unmerged;
    const isDue = branch && hasLanded && !dryRun && !isCaughtUp && !isQueueBranch(branch);
    const lack = `The issue of ${branch} is not up to date.`;
    const closed = isDue ? await orWarn(project, lack, () => catchUp(project, { branch, hosting, pull })) : [];
    cleaning.closed.push(...(closed ?? []));
    let spared: Kept | undefined;
    const remove = async (): Promise<string | undefined> => {
      const isUsers = worktree && worktree !== root && kindOf(worktree) && !isNamed && !isMadeByUs(worktree);
      if (isUsers)
        return `Pathways did not make it. To remove it all the same, run: pathways clean ${shellWord(branch ?? '')}`;
      if (!closed && !isNamed)
        return `its issue is not up to date. To remove it all the same, run: pathways clean ${shellWord(branch ?? '')}`;
      const obstacle = worktree && (await obstacleIn(project, worktree, worktrees));
      if (obstacle || dryRun || !branch) return obstacle;
      if ((await tipOf(root, branch)) !== tip) return 'it has just been given a new commit';
      if (worktree === from.checkout && process.env.CLAUDECODE) spareFoothold(from.cwd, from.checkout);
      if (worktree) spared = await retireWorktree(project, worktree);
      await dropBranch(project, branch);
      return undefined;
    };
    const reason = unmerged ?? (await withGitLock(project, remove));
    if (!reason) cleaning.removed.push(spared ? { ...place, spared } : place);
    else if (worktree || only) cleaning.kept.push({ ...place, reason, is_merged: !unmerged });
  }
  const hasLostFolder = !dryRun && cleaning.removed.some(({ worktree }) => worktree === from.checkout);
  return { ...cleaning, move_to: hasLostFolder ? root : undefined };
}

const isOurs = async (root: string, branch: string): Promise<boolean> =>
  isQueueBranch(branch) || (await branchNote(root, branch, 'base')) !== undefined;

const localBranches = async (root: string): Promise<string[]> =>
  (await listBranches(root)).filter(({ isLocal }) => isLocal).map(({ name }) => name);

/** Every linked worktree, and the branches that Pathways made wherever they are. */
async function placesToJudge(project: Project, worktrees: Worktree[], only?: readonly string[]): Promise<Place[]> {
  const { root } = project;
  const branches = await localBranches(root);
  const unknown = only?.filter((name) => !branches.includes(name)) ?? [];
  if (unknown.length > 0)
    throw new Refusal('There is no such branch.', { items: unknown, next: 'List them with: pathways status' });
  const places: Place[] = worktrees
    .slice(1)
    .filter(({ branch }) => !branch && !only)
    .map(({ path }) => ({ worktree: path }));
  for (const branch of only ?? branches) {
    const worktree = worktrees.find((candidate) => candidate.branch === branch)?.path;
    // Work on an issue may have been done in the main checkout, on a branch that the user made.
    const isNamedWork = only && worktree && namesAnIssue(project, branch);
    if ((worktree && worktree !== root) || isNamedWork || (await isOurs(root, branch)))
      places.push({ branch, worktree });
  }
  return places;
}

async function whyUnmerged(
  root: string,
  hosting: Hosting | undefined,
  pull: PullSummary | undefined,
  branch: string,
  tip: string,
): Promise<string | undefined> {
  const fallback = await defaultBranch(root);
  if (branch === fallback?.name) return 'it is on the default branch';
  if (isQueueBranch(branch) && pull?.state !== 'merged') return 'it belongs to a queue';
  if (!hosting) {
    const noted = await branchNote(root, branch, 'base');
    const base = noted && (await tipOf(root, noted)) ? noted : fallback?.name;
    const baseTip = base && (await tipOf(root, base));
    return baseTip && (await isMergedLocally(root, branch, tip, baseTip)) ? undefined : `it is not merged into ${base}`;
  }
  if (!pull) return 'it has no pull request';
  if (pull.state !== 'merged')
    return `#${pull.number} is ${pull.state === 'open' ? 'still open' : 'closed, and was not merged'}`;
  return (await wasMergedWith(root, hosting, pull, tip))
    ? undefined
    : `it has commits that were not merged with #${pull.number}`;
}

async function obstacleIn(project: Project, folder: string, worktrees: Worktree[]): Promise<string | undefined> {
  if (folder === project.root)
    return 'it is the main checkout. Switch to another branch there, then run: pathways clean';
  if (!kindOf(folder)) return undefined;
  if (kindOf(path.join(findLayout(folder)?.gitDir ?? folder, 'locked'))) return 'it is locked';
  if (isFolderInUse(folder)) return 'a shell is in it. Leave it, then run: pathways clean';
  const inner = worktrees.find((other) => pathInside(folder, other.path) && kindOf(other.path));
  if (inner) return `it holds the worktree ${inner.path}`;
  const files = await uncommittedWork(project, folder);
  if (files.length > 0) return `it has uncommitted work in ${count(files.length, 'file')}, such as ${files[0]}`;
  // A worktree has its own copy of each submodule, which goes with it.
  const unpushed = ['git', 'rev-list', '-1', 'HEAD', '--branches', '--not', '--remotes', '--tags'];
  const hasUnpushed =
    kindOf(path.join(folder, '.gitmodules')) &&
    (await git(folder, ['submodule', 'foreach', '--quiet', '--recursive', ...unpushed]));
  return hasUnpushed ? 'a submodule of it has commits that are not pushed' : undefined;
}

/** Other people's branches stay. Those that were stacked on this one take its base. */
async function dropBranch(project: Project, branch: string): Promise<void> {
  const { root } = project;
  if (!(await isOurs(root, branch))) return;
  const base = await branchNote(root, branch, 'base');
  for (const other of await localBranches(root)) {
    if (base && (await branchNote(root, other, 'base')) === branch) await noteOnBranch(root, other, 'base', base);
  }
  await dropReviewLog(project, branch);
  await git(root, ['branch', '--quiet', '-D', '--', branch]);
}

export function describeCleaning({ removed, kept, closed, move_to, dry_run }: Cleaning): string {
  const nameOf = ({ branch, worktree }: Place): string => worktree ?? `the branch ${branch}`;
  const lines = [
    ...(closed.length > 0 ? [`Closed ${listWords(closed)}.`] : []),
    ...removed.flatMap((place) => [
      `${dry_run ? 'Would remove' : 'Removed'} ${nameOf(place)}`,
      ...(place.spared ? [describeKept(place.spared)] : []),
    ]),
    ...kept.map((place) => `Kept ${nameOf(place)}: ${place.reason}`),
    ...(move_to ? [`The folder that you were in is gone. Run: cd ${shellWord(move_to)}`] : []),
  ];
  return lines.join('\n') || 'There is nothing to clean.';
}
