import { Refusal } from '../../base/errors.ts';
import { defaultBranch, newestTipOf } from '../../git/history.ts';
import { branchNote, commitOf, currentBranch } from '../../git/refs.ts';
import { findPull, type PullSummary } from '../../github/pulls.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { namesAnIssue, resolveTarget, type Target } from '../thread/trackers.ts';
import { wasMergedWith } from './merged.ts';

/** The branch that a command is run on, and what it belongs to. Finding it uses no network. */
export interface CurrentWork {
  checkout: string;
  branch: string;
  head: string;
  /** The branch that it will merge into. */
  base: string;
  baseTip: string;
  /** Work that has no issue has none. */
  target?: Target;
  /** Not set where work stays local. */
  hosting?: Hosting;
}

export async function currentWork(project: Project, namedBase?: string): Promise<CurrentWork> {
  const { checkout } = project.layout;
  const [branch, head, hosting] = await Promise.all([
    currentBranch(checkout),
    commitOf(checkout, 'HEAD'),
    publishingOf(project),
  ]);
  if (!head)
    throw new Refusal('This repository has no commit yet.', {
      next: 'Make a first commit, then run the command again.',
    });
  if (!branch)
    throw new Refusal('HEAD is detached, so there is no branch to act on.', {
      next: 'Switch to a branch, or make one with: git switch -c <name>',
    });
  const noted = namedBase ?? (await branchNote(checkout, branch, 'base'));
  const notedTip =
    noted &&
    ((await newestTipOf(checkout, noted, hosting?.base.remote)) ??
      (namedBase && (await commitOf(checkout, namedBase))));
  // A base that was merged and deleted gives way to the default branch.
  const base =
    noted && notedTip ? { name: noted, tip: notedTip } : namedBase ? undefined : await defaultBranch(checkout);
  if (!base)
    throw new Refusal(`There is no branch ${noted ?? 'to compare with'}.`, { next: 'Name the base with --base.' });
  const name = (await branchNote(checkout, branch, 'pid')) ?? (namesAnIssue(project, branch) ? branch : undefined);
  return {
    checkout,
    branch,
    head,
    base: base.name,
    baseTip: base.tip,
    target: name ? await resolveTarget(project, name) : undefined,
    hosting,
  };
}

/**
 * The branch's open pull request, or else its newest. A branch that lives on, such as develop, has a merged one for
 * each release, and none for the commits since.
 */
export async function pullOf({ hosting, checkout, branch, head }: CurrentWork): Promise<PullSummary | undefined> {
  const pull = hosting && (await findPull(hosting.github, branch, hosting.push));
  return hosting && pull?.state === 'merged' && !(await wasMergedWith(checkout, hosting, pull, head))
    ? undefined
    : pull;
}
