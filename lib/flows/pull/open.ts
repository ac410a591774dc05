import { Refusal } from '../../base/errors.ts';
import { firstLine } from '../../base/text.ts';
import { defused } from '../../documents/pull/keywords.ts';
import { git } from '../../git/git.ts';
import { branchNote, isAncestor, noteOnBranch } from '../../git/refs.ts';
import { createPull, type PullSummary, updatePull } from '../../github/pulls.ts';
import { typeOfLabels } from '../../planning/work-type.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import { consultHost } from '../remotes.ts';
import { labelPull } from '../thread/status.ts';
import { type CurrentWork, currentWork, pullOf } from '../work/current.ts';
import { refuseLeaks } from '../work/journal.ts';
import { namesFor } from '../work/names.ts';
import { markProgress } from '../work/progress.ts';
import { checkBase } from '../work/publish.ts';
import { pushWork } from '../work/start-commit.ts';
import { refuseUncommitted } from '../worktrees/uncommitted.ts';
import { requireGo } from './gate.ts';
import { localSteps } from './steps.ts';
import { againstBaseOf, bodyWriter, type Described, type SyncOptions, syncPull } from './sync.ts';

interface OpenOptions extends SyncOptions {
  draft: boolean;
  base?: string;
  title?: string;
}

export interface Opened extends Described {
  isNew: boolean;
  /** Whether an open pull request was given other commits. */
  isPushed?: boolean;
}

export async function notePartial(
  { checkout, branch }: CurrentWork,
  { isPartial, dryRun }: SyncOptions,
): Promise<void> {
  if (isPartial !== undefined && !dryRun) await noteOnBranch(checkout, branch, 'partial', String(isPartial));
}

/** Pushes the branch and opens its pull request. One that is open is synced, and stays a draft if it is one. */
export async function openPull(project: Project, options: OpenOptions): Promise<Opened> {
  await consultHost(project, options);
  const named = await currentWork(project, options.base);
  const existing = await pullOf(named);
  const work = options.base ? named : await againstBaseOf(project, named, existing);
  const { hosting, checkout, branch, base } = work;
  if (existing?.state === 'merged')
    throw new Refusal(`${existing.url} was merged already.`, { next: 'Begin further work with: pathways start' });
  await refuseUnready(project, work, options);
  if (hosting) await checkBase(project, hosting, base);
  // Whatever could refuse comes before the push.
  const write = await bodyWriter(project, work, options);
  const pull = existing?.state === 'open' ? existing : undefined;
  const isNew = hosting !== undefined && !pull;
  if (options.dryRun) return { body: write(pull?.body ?? ''), isChanged: true, isNew, pull };

  await notePartial(work, options);
  if (options.base) await noteOnBranch(checkout, branch, 'base', base);
  const sent = hosting ? await pushWork(project, hosting, work) : work;
  const described =
    hosting && !pull
      ? await create(project, sent, hosting, write(''), options)
      : await revise(project, sent, pull, options);
  // A draft that was open already keeps the status that it has.
  if (hosting && described.pull && (isNew || !described.pull.isDraft))
    await moveLabels(project, work, hosting, described.pull);
  if (!options.draft) await markProgress(project, sent, ...(await localSteps(project, sent)), 'pull-request');
  return { ...described, isNew, isPushed: pull && pull.headOid !== sent.head };
}

async function create(
  project: Project,
  work: CurrentWork,
  { github, push }: Hosting,
  body: string,
  options: OpenOptions,
): Promise<Described> {
  const title = defused(options.title || (await titleOf(project, work)));
  const pull = await createPull(github, {
    base: work.base,
    head: work.branch,
    headRepo: push,
    title,
    body,
    draft: options.draft,
  });
  return { body, isChanged: true, pull };
}

async function revise(
  project: Project,
  work: CurrentWork,
  pull: PullSummary | undefined,
  options: OpenOptions,
): Promise<Described> {
  const { hosting, base } = work;
  const title = options.title ? defused(options.title) : pull?.title;
  if (hosting && pull && (title !== pull.title || base !== pull.base))
    await updatePull(hosting.github, pull.id, { title, base });
  return syncPull(project, work);
}

async function refuseUnready(project: Project, work: CurrentWork, { draft, title }: OpenOptions): Promise<void> {
  const { checkout, branch, base, head, baseTip } = work;
  if (branch === base)
    throw new Refusal(`${branch} is the base itself, so there is nothing to propose.`, {
      next: 'Give the work a branch with: pathways start <issue or text> --here',
    });
  if (await isAncestor(checkout, head, baseTip))
    throw new Refusal(`${branch} has no commit that ${base} lacks.`, {
      next: 'Commit the work, then run the command again.',
    });
  if (title) await refuseLeaks(project, work, { '--title': title });
  if (draft) return;
  await refuseUncommitted(project, checkout, 'The pull request would lack some of the work', 'pathways pr gate');
  await requireGo(project, work);
}

async function titleOf(project: Project, { checkout, branch, target, baseTip, head }: CurrentWork): Promise<string> {
  const noted = await branchNote(checkout, branch, 'title');
  if (noted) return noted;
  const thread = await target?.tracker.read(target.pid.number);
  if (thread)
    return namesFor(project, { ...thread, type: typeOfLabels(thread.labels, project.settings.labels.types) }, {})
      .prTitle;
  const subjects = await git(checkout, [
    'log',
    '--reverse',
    '--no-show-signature',
    '--format=%s',
    `${baseTip}..${head}`,
  ]);
  return firstLine(subjects) || branch;
}

async function moveLabels(
  project: Project,
  { target }: CurrentWork,
  hosting: Hosting,
  pull: PullSummary,
): Promise<void> {
  const status = pull.isDraft ? 'in_progress' : 'in_review';
  await target?.tracker.setStatus(target.pid.number, status);
  await labelPull(project, hosting, pull, status);
}
