import { Refusal, UsageError } from '../../base/errors.ts';
import { firstLine, oneLine, truncate } from '../../base/text.ts';
import { sealed } from '../../documents/markdown.ts';
import type { Progress } from '../../documents/thread/progress.ts';
import { defaultBranch } from '../../git/history.ts';
import { branchNote, currentBranch } from '../../git/refs.ts';
import { findPull } from '../../github/pulls.ts';
import { publishingOf } from '../hosting.ts';
import { openProject, type Project } from '../project.ts';
import { inferredSteps } from '../pull/steps.ts';
import { syncLinks } from '../pull/sync.ts';
import { findOrMint, type Minted, type MintOptions } from '../thread/mint.ts';
import { namesAnIssue, recordNamed } from '../thread/trackers.ts';
import { type BeginOptions, type Begun, begin } from './begin.ts';
import { type Briefing, briefingFor } from './briefing.ts';
import { type Claim, claimIssue } from './claim.ts';
import { currentWork } from './current.ts';
import { preflight } from './preflight.ts';
import { advanced, progressOf, updateProgress } from './progress.ts';
import { commitEmpty } from './start-commit.ts';
import { traceCaller } from './trace.ts';

interface StartOptions extends BeginOptions, MintOptions {
  stay: boolean;
  makeIssue: boolean;
  assign: boolean;
}

export interface Started extends Begun<Minted | undefined> {
  claim?: Claim;
  /** Set where the work was started before. */
  resumed?: Progress;
  briefing?: Briefing;
}

const MAX_DERIVED_TITLE_LENGTH = 120;

export async function start(project: Project, typed: string, options: StartOptions): Promise<Started> {
  const text = typed.trim();
  const title = truncate(oneLine(firstLine(text)), MAX_DERIVED_TITLE_LENGTH);
  const openIssue = await issueOpener(project, text, title, options);
  await preflight(project, options);
  const place = options.stay ? await stayingPlace(project, options) : {};
  const branch = place.branch ?? options.branch;
  if (branch !== undefined) await refuseSharedBranch(project, branch, options.base);

  const commitFirst = commitEmpty.bind(null, project);
  const begun = await begin(project, { title, openIssue, commitFirst }, { ...options, ...place });
  const { issue, names, pull } = begun;
  const work = { branch: names.branch, target: issue && { tracker: issue.tracker, pid: issue.thread.pid } };
  const ticked = issue?.isNew ? undefined : await progressOf(project, work);
  const claiming = { ...options, branch: names.branch, pullUrl: pull?.url, progress: ticked };
  const claim = issue && (await claimIssue(project, issue, claiming));
  if (options.dryRun) return { ...begun, claim, resumed: ticked };

  const inWorktree = openProject(names.worktree, project.warn);
  const done = ticked && (await inferredSteps(inWorktree, await currentWork(inWorktree), ticked.done));
  const resumed = ticked && advanced(ticked, { done });
  await updateProgress(project, work, resumed ?? {});
  if (pull?.state === 'merged') project.warn(`${pull.url} was merged. For further work, name a branch with --branch.`);
  // A branch that was there already may have a pull request that does not name this issue.
  if (branch && pull?.state === 'open') await syncLinks(project, await currentWork(inWorktree));
  traceCaller(project, names.branch);
  return { ...begun, claim, resumed, briefing: await briefingFor(inWorktree, text, issue) };
}

async function issueOpener(
  project: Project,
  text: string,
  title: string,
  options: StartOptions,
): Promise<() => Promise<Minted | undefined>> {
  if (!text) throw new UsageError('Name an issue, or say what the work is.');
  if (namesAnIssue(project, text) || /^ISS-\d[\w-]*$/i.test(text) || (await recordNamed(project, text)))
    return () => findOrMint(project, text, options);
  if (/^https?:\/\/\S+$/.test(text))
    throw new Refusal(`${text} is not the address of an issue.`, {
      next: 'Give one that ends in /issues/<number>, or say what the work is.',
    });
  const body = options.body ?? (text === title ? undefined : `## Problem\n\n${sealed(text)}\n`);
  if (options.makeIssue) return () => findOrMint(project, title, { ...options, body });
  if (options.assign || options.body !== undefined || options.parent !== undefined)
    throw new UsageError('--assign, --body and --parent need an issue. Name one, or add --make-issue.');
  return async () => undefined;
}

/** The current branch, with the base that its pull request has. */
async function stayingPlace(project: Project, options: StartOptions): Promise<Partial<BeginOptions>> {
  if (options.branch !== undefined) throw new UsageError('Give --stay or --branch, not both.');
  const branch = await currentBranch(project.layout.checkout);
  if (!branch)
    throw new Refusal('HEAD is detached, so there is no branch to stay on.', {
      next: 'Switch to a branch, or run the command again without --stay.',
    });
  const hosting = await publishingOf(project);
  const pull = hosting && (await findPull(hosting.github, branch, hosting.push));
  if (pull?.state === 'merged')
    throw new Refusal(`The pull request of ${branch} was merged, so it can take no more work.`, {
      next: `Start from its base instead, without --stay and with --base ${pull.base}`,
    });
  if (pull?.state === 'open' && options.base && options.base !== pull.base)
    throw new Refusal(`The pull request of ${branch} merges into ${pull.base}, and --stay keeps it as it is.`, {
      next: `Leave out --base, or first run: pathways pr open --draft --base ${options.base}`,
    });
  const known = pull?.state === 'open' ? pull.base : await branchNote(project.root, branch, 'base');
  return { branch, here: true, base: options.base ?? known };
}

async function refuseSharedBranch({ root }: Project, branch: string, base?: string): Promise<void> {
  const isDefault = branch === (await defaultBranch(root))?.name;
  if (!isDefault && branch !== base) return;
  throw new Refusal(`${branch} is the ${isDefault ? 'default branch' : 'base'}, and work needs a branch of its own.`, {
    next: 'Run the command again without --stay or --branch. With --here it makes a branch in this checkout.',
  });
}
