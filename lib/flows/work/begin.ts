// The steps that `kickoff` and `start` share. Each looks first for what an earlier run left, so a run that was cut
// short is finished by the next.
import { Refusal } from '../../base/errors.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { git } from '../../git/git.ts';
import { defaultBranch, newestTipOf } from '../../git/history.ts';
import { branchNote, commitOf, currentBranch, isValidBranchName, noteOnBranch, tipOf } from '../../git/refs.ts';
import { fetchRemote } from '../../git/remotes.ts';
import type { PullSummary } from '../../github/pulls.ts';
import { checkType, typeOfLabels } from '../../planning/work-type.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import type { Minted } from '../thread/mint.ts';
import { labelPull } from '../thread/status.ts';
import { type Names, namesFor, tracesOf } from './names.ts';
import { sharedFeature } from './placement.ts';
import { checkBase, publishDraft } from './publish.ts';
import { ensureWorktree, furnish, withGitLock } from './worktree.ts';

export interface BeginOptions {
  base?: string;
  type?: string;
  /** From the top of the repository. */
  feature?: string;
  dryRun: boolean;
}

export interface Steps {
  openIssue(): Promise<Minted>;
  /** Makes the branch's first commit unless it has been made, and returns the ADRs to link. */
  commitFirst(issue: Minted, names: Names): Promise<string[]>;
}

export interface Begun {
  issue: Minted;
  names: Names;
  base?: string;
  pull?: PullSummary;
  wouldOpenPull: boolean;
}

export async function begin(project: Project, steps: Steps, options: BeginOptions): Promise<Begun> {
  if (project.repo)
    throw new Refusal(`There is no checkout of ${project.repo} beside this one to make a branch in.`, {
      next: 'Clone it next to this repository, or run the command in it.',
    });
  const hosting = project.layout && (await publishingOf(project));
  const prepare = (): Promise<Begun> => prepareBranch(project, hosting, steps, options);
  if (options.dryRun) return prepare();

  const begun = await withGitLock(project, prepare);
  const { issue, names, base } = begun;
  await furnish(project, names.worktree);
  const adrs = await steps.commitFirst(issue, names);
  const target = { tracker: issue.tracker, pid: issue.thread.pid };
  const pull =
    hosting && base
      ? await publishDraft(hosting, names.worktree, { branch: names.branch, base, title: names.prTitle, target, adrs })
      : undefined;

  // Running it again must not take the status back from review.
  const { status: current = 'planning', labels } = issue.thread;
  const status = current === 'planning' || current === 'abandoned' ? 'in_progress' : current;
  const type = checkType(options.type) ?? typeOfLabels(labels, project.settings.labels.types);
  await issue.tracker.setStatus(target.pid.number, status, checkType(options.type));
  if (hosting && pull) await labelPull(project, hosting, pull, status, type);
  return { ...begun, pull };
}

async function startingPoint(
  { checkout }: Project,
  hosting: Hosting | undefined,
  named?: string,
): Promise<{ commit: string; branch?: string }> {
  const commit = named ? await newestTipOf(checkout, named, hosting?.base.remote) : await commitOf(checkout, 'HEAD');
  if (!commit && named)
    throw new Refusal(`There is no branch ${named} to start from.`, { next: 'Check --base against: git branch --all' });
  if (!commit)
    throw new Refusal('This repository has no commit to branch from.', {
      next: 'Make a first commit, then run the command again.',
    });
  // From a detached HEAD, the work can only be meant for the default branch.
  return { commit, branch: named ?? (await currentBranch(checkout)) ?? (await defaultBranch(checkout))?.name };
}

async function prepareBranch(
  project: Project,
  hosting: Hosting | undefined,
  steps: Steps,
  options: BeginOptions,
): Promise<Begun> {
  const { root, settings } = project;
  if (hosting && !options.dryRun) await fetchRemote(root, hosting.push.remote);
  const start = await startingPoint(project, hosting, options.base);
  // On a branch of ours the user may be finishing that very branch, whose push is one of the steps left.
  const isOnOurBranch = start.branch && !options.base && (await branchNote(root, start.branch, 'base'));
  if (hosting && start.branch && !isOnOurBranch) await checkBase(project, hosting, start.branch);

  const issue = await steps.openIssue();
  const { thread } = issue;
  if (!thread.isOpen) project.warn(`${formatPid(thread.pid)} is closed.`);
  const traces = await tracesOf(project, thread.pid);
  const feature = options.feature ?? (await sharedFeature(project, thread, issue.id));
  const names = namesFor(
    project,
    { ...thread, feature, type: checkType(options.type) ?? typeOfLabels(thread.labels, settings.labels.types) },
    traces,
  );
  if (!(await isValidBranchName(root, names.branch))) {
    throw new Refusal(`git does not allow the branch name "${names.branch}".`, {
      next: 'Mend naming.branch in .claude/pathways.yml, then run the command again.',
    });
  }
  const otherThanItself = start.branch === names.branch ? (await defaultBranch(root))?.name : start.branch;
  const base = options.base ?? (await branchNote(root, names.branch, 'base')) ?? otherThanItself;
  const begun = { issue, names, base, wouldOpenPull: hosting !== undefined };
  if (options.dryRun) return begun;

  if (base) await noteOnBranch(root, names.branch, 'base', base);
  if (!(await tipOf(root, names.branch)))
    await git(root, ['branch', '--no-track', names.branch, traces.branch?.ref ?? start.commit]);
  return { ...begun, names: { ...names, worktree: await ensureWorktree(project, names.branch, names.worktree) } };
}
