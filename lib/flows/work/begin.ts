// The steps that `kickoff` and `start` share. Each looks first for what an earlier run left, so a run that was cut
// short is finished by the next.

import { Refusal } from '../../base/errors.ts';
import { formatPid, type Pid } from '../../documents/names/pid.ts';
import { git } from '../../git/git.ts';
import { defaultBranch, newestTipOf } from '../../git/history.ts';
import {
  branchNote,
  commitOf,
  currentBranch,
  isValidBranchName,
  noteOnBranch,
  refuseBranchClash,
  tipOf,
} from '../../git/refs.ts';
import { fetchRemote } from '../../git/remotes.ts';
import { findPull, type PullSummary } from '../../github/pulls.ts';
import { checkType, typeOfLabels } from '../../planning/work-type.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import type { Minted } from '../thread/mint.ts';
import { labelPull } from '../thread/status.ts';
import { furnish } from '../worktrees/furnish.ts';
import { sparingWork } from '../worktrees/furnishings.ts';
import { hostStartingPoint, isIsolated } from '../worktrees/host.ts';
import { refuseUncommitted } from '../worktrees/uncommitted.ts';
import { ensureWorktree, freeFolder, withGitLock } from '../worktrees/worktree.ts';
import { targetsOf, tieToIssue } from './issue-notes.ts';
import { branchesOf, type Names, namesFor, type Traces, tracesOf, tracesOfBranch } from './names.ts';
import { sharedFeature } from './placement.ts';
import { checkBase, publishDraft } from './publish.ts';

export interface BeginOptions {
  base?: string;
  type?: string;
  /** From the top of the repository. */
  feature?: string;
  /** In place of the name that the template gives. */
  branch?: string;
  /** Use the current working tree, and make none. */
  here?: boolean;
  dryRun: boolean;
}

interface Steps<Issue> {
  openIssue(): Promise<Issue>;
  /** Names the work where it has no issue. */
  title?: string;
  /** Makes the branch's first commit unless it has been made, and returns the ADRs to link, or nothing if it could not. */
  commitFirst(issue: Issue, names: Names, base?: string): Promise<string[] | undefined>;
}

export interface Begun<Issue = Minted> {
  issue: Issue;
  names: Names;
  base?: string;
  pull?: PullSummary;
  wouldOpenPull: boolean;
  isNewBranch: boolean;
}

export async function begin<Issue extends Minted | undefined>(
  project: Project,
  steps: Steps<Issue>,
  options: BeginOptions,
): Promise<Begun<Issue>> {
  if (project.repo)
    throw new Refusal(`There is no checkout of ${project.repo} beside this one to make a branch in.`, {
      next: 'Clone it next to this repository, or run the command in it.',
    });
  project.requireRepository();
  const hosting = await publishingOf(project);
  const prepare = (): Promise<Begun<Issue>> => prepareBranch(project, hosting, steps, options);
  if (options.dryRun) return prepare();

  const begun = await withGitLock(project, prepare);
  const { issue, names, base } = begun;
  const furnishIt = (): Promise<void> => furnish(project, names.worktree);
  // The host runs no `setup` in its worktree, and the conversation may have begun to work there.
  if (names.worktree === project.checkout && (await isIsolated(project))) await sparingWork(names.worktree, furnishIt);
  else if (!options.here) await furnishIt();
  const adrs = await steps.commitFirst(issue, names, base);
  const targets = await targetsOf(project, names.branch);
  const pull =
    hosting && base && adrs
      ? await publishDraft(hosting, names.worktree, { branch: names.branch, base, title: names.prTitle, targets, adrs })
      : undefined;

  // Running it again must not take the status back from review, but a further branch for the issue does.
  const { status: current = 'planning', labels = [] } = issue?.thread ?? {};
  const goesOn = begun.isNewBranch && issue?.thread.isOpen;
  const status = goesOn || current === 'planning' || current === 'abandoned' ? 'in_progress' : current;
  const type = checkType(options.type) ?? typeOfLabels(labels, project.settings.labels.types);
  await issue?.tracker.setStatus(issue.thread.pid.number, status, checkType(options.type));
  if (hosting && pull) await labelPull(project, hosting, pull, status, type);
  return { ...begun, pull };
}

async function startingPoint(
  project: Project,
  hosting: Hosting | undefined,
  { base: named, here }: BeginOptions,
): Promise<{ commit: string; branch?: string }> {
  const { checkout } = project;
  const ofHost = await hostStartingPoint(project, hosting?.base.remote);
  if (ofHost && (named ?? ofHost.branch) === ofHost.branch) return ofHost;
  // What was merged on GitHub belongs to the base, though nobody has pulled it here.
  const base = named ?? (hosting && !here ? await currentBranch(checkout) : undefined);
  const commit = base ? await newestTipOf(checkout, base, hosting?.base.remote) : await commitOf(checkout, 'HEAD');
  if (!commit && named)
    throw new Refusal(`There is no branch ${named} to start from.`, { next: 'Check --base against: git branch --all' });
  if (!commit)
    throw new Refusal('This repository has no commit to branch from.', {
      next: 'Make a first commit, then run the command again.',
    });
  // From a detached HEAD, the work can only be meant for the default branch.
  return { commit, branch: named ?? (await currentBranch(checkout)) ?? (await defaultBranch(checkout))?.name };
}

async function prepareBranch<Issue extends Minted | undefined>(
  project: Project,
  hosting: Hosting | undefined,
  steps: Steps<Issue>,
  options: BeginOptions,
): Promise<Begun<Issue>> {
  const { root } = project;
  if (hosting && !options.dryRun)
    for (const remote of new Set([hosting.push.remote, hosting.base.remote])) await fetchRemote(root, remote);
  const start = await startingPoint(project, hosting, options);
  // On a branch of ours the user may be finishing that very branch, whose push is one of the steps left.
  const isOnOurBranch =
    start.branch &&
    !options.base &&
    (start.branch === options.branch || (await branchNote(root, start.branch, 'base')));
  if (hosting && start.branch && !isOnOurBranch) await checkBase(project, hosting, start.branch, start.commit);
  if (options.branch) await checkBranchName(project, options.branch, 'Give another with --branch.');

  const issue = await steps.openIssue();
  const { names, traces } = issue
    ? await namesOfIssue(project, issue, options)
    : await namesOfText(project, steps.title ?? '', options);
  await checkBranchName(
    project,
    names.branch,
    'Mend naming.branch in .claude/pathways.yml, then run the command again.',
  );
  if (options.here && traces.worktree && traces.worktree !== project.checkout) {
    throw new Refusal(`${names.branch} is checked out in ${traces.worktree}, so it cannot be checked out here too.`, {
      next: 'Work there, or run the command again without --here.',
    });
  }
  const otherThanItself = start.branch === names.branch ? (await defaultBranch(root))?.name : start.branch;
  const base = options.base ?? (await branchNote(root, names.branch, 'base')) ?? otherThanItself;
  const mustStayHere = !options.here && !traces.worktree && (await isIsolated(project));
  if (mustStayHere) await refuseToMixWork(project, names.branch);
  const here = options.here || mustStayHere;
  const worktree = here ? project.checkout : await freeFolder(project, names.worktree, names.branch);
  const begun = {
    issue,
    names: { ...names, worktree },
    base,
    wouldOpenPull: hosting !== undefined,
    isNewBranch: !traces.branch,
  };
  if (options.dryRun) return begun;

  if (base) await noteOnBranch(root, names.branch, 'base', base);
  if (!(await branchNote(root, names.branch, 'title'))) await noteOnBranch(root, names.branch, 'title', names.prTitle);
  if (issue) await tieToIssue(project, names.branch, issue.thread.pid);
  if (!(await tipOf(root, names.branch)))
    await git(root, ['branch', '--no-track', names.branch, traces.branch?.ref ?? start.commit]);
  if (!here) return { ...begun, names: { ...names, worktree: await ensureWorktree(project, names.branch, worktree) } };
  if (!traces.worktree) await git(worktree, ['switch', '--quiet', names.branch]);
  return begun;
}

/** Git would carry what is not committed from one piece of work over to the next. */
async function refuseToMixWork(project: Project, next: string): Promise<void> {
  const current = await currentBranch(project.checkout);
  if (current && (await branchNote(project.root, current, 'base')))
    await refuseUncommitted(
      project,
      project.checkout,
      `This worktree cannot go from ${current} to ${next}`,
      'the same command',
    );
}

async function checkBranchName({ root }: Project, name: string, next: string): Promise<void> {
  if (!(await isValidBranchName(root, name)))
    throw new Refusal(`git does not allow the branch name "${name}".`, { next });
  await refuseBranchClash(root, name);
}

interface Named {
  names: Names;
  traces: Traces;
}

async function namesOfIssue(project: Project, { thread, id }: Minted, options: BeginOptions): Promise<Named> {
  const { branch } = options;
  if (!thread.isOpen) project.warn(`${formatPid(thread.pid)} is closed.`);
  const traces = await (branch ? tracesOfBranch(project, branch) : tracesOf(project, thread.pid));
  const feature = options.feature ?? (await sharedFeature(project, thread, id));
  const type = checkType(options.type) ?? typeOfLabels(thread.labels, project.settings.labels.types);
  const names = namesFor(project, { ...thread, feature, type, branch }, traces);
  const further = !branch && thread.isOpen && (await branchAfterMerge(project, thread.pid, names.branch));
  if (!further) return { names, traces };
  const fresh = { ...traces, ...(await tracesOfBranch(project, further)) };
  return { names: namesFor(project, { ...thread, feature, type, branch: further }, fresh), traces: fresh };
}

/** An issue that is still open after its branch was merged goes on in another. Gives nothing if `first` is not merged. */
async function branchAfterMerge(project: Project, pid: Pid, first: string): Promise<string | undefined> {
  const hosting = await publishingOf(project);
  const isSpent = async (name: string): Promise<boolean> =>
    hosting !== undefined && (await findPull(hosting.github, name, hosting.push))?.state === 'merged';
  if (!(await isSpent(first))) return undefined;
  for (const { name } of await branchesOf(project, pid)) if (!(await isSpent(name))) return name;
  for (let part = 2; ; part++) if (!(await isSpent(`${first}-${part}`))) return `${first}-${part}`;
}

async function namesOfText(project: Project, title: string, options: BeginOptions): Promise<Named> {
  const work = { title, type: checkType(options.type), branch: options.branch };
  const { branch, prTitle } = namesFor(project, work, {});
  const traces = await tracesOfBranch(project, branch);
  // With no number in the name, two different texts can come to one slug.
  const earlier = traces.branch && !options.branch && (await branchNote(project.root, branch, 'title'));
  if (earlier && earlier !== prTitle)
    throw new Refusal(`${branch} exists already, for "${earlier}".`, {
      next: `Name another with --branch, or go on with that one: --branch ${branch}`,
    });
  return { names: namesFor(project, work, traces), traces };
}
