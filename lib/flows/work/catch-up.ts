// What follows a merge, whoever made it: the issues, the labels, the pull requests stacked on it and the local base.
import { Refusal } from '../../base/errors.ts';
import { listWords } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { defused } from '../../documents/pull/keywords.ts';
import { tryGit } from '../../git/git.ts';
import { advanceBranch } from '../../git/merging.ts';
import { branchNote, commitOf, isAncestor, noteOnBranch, tipOf } from '../../git/refs.ts';
import { failedAs } from '../../github/client/failures.ts';
import { readLanding, reopenedAt } from '../../github/merging.ts';
import { findPull, listOpenPulls, type PullSummary, updatePull } from '../../github/pulls.ts';
import { readRepository } from '../../github/repository.ts';
import { connectTo, type Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import { closeWork, labelPull } from '../thread/status.ts';
import type { Target } from '../thread/trackers.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { targetsOf } from './issue-notes.ts';
import { branchesOf } from './names.ts';
import { restartProgress } from './progress.ts';

export interface Landed {
  branch: string;
  /** Neither is set where work stays local. */
  hosting?: Hosting;
  pull?: PullSummary;
  /** The user has asked to finish this very branch. Otherwise it was only found merged, and more is left alone. */
  isAsked?: boolean;
}

/** For a step that the merge does not depend on. */
export async function orWarn<T>(project: Project, lack: string, step: () => Promise<T>): Promise<T | undefined> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    project.warn(String(new Refusal(`${lack} ${error.message}`, { items: error.advice.items })));
    return undefined;
  }
}

const isMadeByUs = async ({ root }: Project, branch: string): Promise<boolean> =>
  (await branchNote(root, branch, 'base')) !== undefined;

/** It happens once for a merge, so what people change afterwards stays. Gives the issues and epics that are now closed. */
export async function catchUp(project: Project, landed: Landed): Promise<string[]> {
  const { branch, hosting, pull, isAsked } = landed;
  const tip = await tipOf(project.root, branch);
  const merge = pull?.url ?? tip ?? '';
  const wasDone = (await branchNote(project.root, branch, 'caught-up')) === merge;
  if (hosting && pull)
    await orWarn(project, `The local ${pull.base} lacks the merge.`, () => updateBase(project, hosting, pull.base));
  if (wasDone && !isAsked) return [];

  const targets = await targetsOf(project, branch);
  const isWork = targets.length > 0 || (await isMadeByUs(project, branch));
  if (hosting && pull && (isWork || isAsked))
    await orWarn(project, `#${pull.number} keeps its labels.`, () => labelPull(project, hosting, pull, 'done'));
  if (hosting && pull && isWork)
    await orWarn(project, 'Stacked pull requests keep their base.', () => restack(project, hosting, pull));
  const closed: string[] = [];
  for (const target of targets) closed.push(...(await settleIssue(project, landed, target)));
  if (tip) await noteOnBranch(project.root, branch, 'caught-up', merge);
  return closed;
}

/** Only ever forward, and never through uncommitted work. */
async function updateBase(project: Project, { base: { remote } }: Hosting, base: string): Promise<void> {
  const { root } = project;
  if ((await tryGit(root, ['fetch', '--quiet', '--no-tags', '--', remote])).code !== 0)
    throw new Refusal(`${remote} could not be fetched.`);
  await withGitLock(project, async () => {
    const [ours, theirs] = [await tipOf(root, base), await commitOf(root, `refs/remotes/${remote}/${base}`)];
    if (!ours || !theirs || (await isAncestor(root, theirs, ours))) return;
    if (!(await isAncestor(root, ours, theirs)))
      throw new Refusal(`It has commits of its own. Bring it in with: git pull ${remote} ${base}`);
    await advanceBranch(root, base, ours, theirs);
  });
}

/** The user's own would otherwise merge into a branch that leads nowhere. GitHub moves the rest when that is deleted. */
async function restack(project: Project, { github, base, push }: Hosting, pull: PullSummary): Promise<void> {
  const { viewer, defaultBranch } = await readRepository(github);
  // A fork's branch is nobody's base.
  if (base.remote !== push.remote || pull.head === defaultBranch) return;
  const stacked = (await listOpenPulls(github)).filter((other) => other.base === pull.head);
  for (const { id, author } of stacked) if (author === viewer.login) await updatePull(github, id, { base: pull.base });
  const theirs = stacked.filter(({ author }) => author !== viewer.login).map(({ number }) => `#${number}`);
  if (theirs.length > 0)
    project.warn(
      `Other people's pull requests still target ${pull.head}, and are theirs to move: ${listWords(theirs)}.`,
    );
}

/** Whether the merge finished an issue that is still open. */
async function finishes(
  project: Project,
  { branch, hosting, pull, isAsked }: Landed,
  { tracker, pid }: Target,
): Promise<boolean> {
  if ((await branchNote(project.root, branch, 'partial')) === 'true') return false;
  if (!isAsked && !(await isMadeByUs(project, branch))) return false;
  if (!hosting || !pull || tracker.key === 'local') return true;
  const reopened = await reopenedAt(await connectTo(project, tracker.key), pid.number);
  if (reopened && Date.parse(reopened) > Date.parse((await readLanding(hosting.github, pull.number)).at ?? ''))
    return false;
  if (isAsked || pull.base !== (await readRepository(hosting.github)).defaultBranch) return true;
  // Whoever merged it may have taken "Closes" out of the description, to keep the issue open.
  const naming = new RegExp(`#${pid.number}\\b`);
  return pull.body.split('\n').some((line) => naming.test(line) && defused(line) !== line);
}

async function settleIssue(project: Project, landed: Landed, target: Target): Promise<string[]> {
  const { tracker, pid } = target;
  const { isOpen, status } = await tracker.read(pid.number);
  if (isOpen && !(await finishes(project, landed, target))) {
    await restartProgress(project, { branch: landed.branch, target });
    if (status === 'in_review' && !(await hasOtherWork(project, landed, target)))
      await tracker.setStatus(pid.number, 'in_progress');
    return [];
  }
  try {
    return [formatPid(pid), ...(await closeWork(project, target, 'done'))];
  } catch (error) {
    if (!failedAs(error, 'forbidden')) throw error;
    project.warn(`You may not close ${formatPid(pid)} or its epic, so that is left to a maintainer.`);
    return [];
  }
}

/** Whether another branch for the issue is under way, whose status the issue has. */
export async function hasOtherWork(project: Project, { branch, hosting }: Landed, { pid }: Target): Promise<boolean> {
  for (const { name, isLocal } of await branchesOf(project, pid)) {
    if (name === branch) continue;
    if (hosting ? (await findPull(hosting.github, name, hosting.push))?.state === 'open' : isLocal) return true;
  }
  return false;
}
