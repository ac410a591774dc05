import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { count, listWords, normalise } from '../../base/text.ts';
import { withStatus } from '../../documents/adr/status.ts';
import { isInAdrFolder } from '../../documents/names/pid.ts';
import { readTextIfPresent } from '../../files/read.ts';
import { commitFiles } from '../../git/files.ts';
import { git, tryGit } from '../../git/git.ts';
import { changedFiles, newestTipOf } from '../../git/history.ts';
import { mergeTrees } from '../../git/merging.ts';
import { readChecks } from '../../github/checks.ts';
import { markReady, type PullSummary, readPull } from '../../github/pulls.ts';
import { rewrite } from '../documents/adr-status.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import { acceptanceOf, noteAcceptance } from '../proof/acceptance.ts';
import { labelPull } from '../thread/status.ts';
import { type CurrentWork, currentWork } from '../work/current.ts';
import { targetsOf } from '../work/issue-notes.ts';
import { pushWork } from '../work/start-commit.ts';
import { refuseUncommitted, uncommittedWork } from '../worktrees/uncommitted.ts';
import { objectionTo, type ProposedAdr, proposedAdrs } from './acceptance.ts';
import { sightPull } from './drafts.ts';
import { gate, requireGo } from './gate.ts';
import { mergeBase } from './next.ts';
import { changeReviewLog } from './review-log.ts';
import { refuseOnBase, requireOpenPull } from './standing.ts';
import { syncPull } from './sync.ts';

interface Readied {
  /** The PIDs of the ADRs that this run accepted. */
  accepted: string[];
  /** Those of the ADRs that have no decision fit to accept. */
  left_proposed: string[];
  commit: string;
  pr?: string;
}

const SUBJECT = 'docs: accept the ADR for ';
/** The strictest of the usual limits in commit-message hooks. */
const MAX_SUBJECT_LENGTH = 72;

function messageFor(pids: readonly string[]): string {
  const whole = SUBJECT + listWords(pids);
  if (whole.length <= MAX_SUBJECT_LENGTH) return whole;
  return `${SUBJECT}${count(pids.length, 'issue')}\n\n${pids.map((pid) => `- ${pid}`).join('\n')}`;
}

/** A run that was cut short before its commit leaves the accepted ADRs behind, and those are no obstacle. */
async function refuseOtherChanges(project: Project, checkout: string, adrs: readonly ProposedAdr[]): Promise<void> {
  const plain = (text = ''): string => normalise(text).trimEnd();
  const isOurs = (file: string): boolean =>
    adrs.some(
      (adr) => adr.path === file && plain(adr.accepted) === plain(readTextIfPresent(path.join(checkout, file))),
    );
  if ((await uncommittedWork(project, checkout)).every(isOurs)) return;
  await refuseUncommitted(project, checkout, 'The work is not ready', 'pathways pr ready');
}

/** GitHub runs no pull request workflow on a conflict, and nobody can review what will change. */
async function refuseConflict(work: CurrentWork, pull?: PullSummary): Promise<void> {
  const { checkout, branch, head, hosting } = work;
  const base = pull?.base ?? work.base;
  if (hosting) await tryGit(checkout, ['fetch', '--quiet', '--no-tags', '--', hosting.base.remote, base]);
  const baseTip = (hosting && (await newestTipOf(checkout, base, hosting.base.remote))) ?? work.baseTip;
  const { conflicts } = await mergeTrees(checkout, baseTip, head);
  const isPushed = hosting && pull?.headOid === head;
  if (
    conflicts.length === 0 &&
    !(isPushed && (await readPull(hosting.github, pull.number)).mergeable === 'CONFLICTING')
  )
    return;
  const remotes = hosting && { base: hosting.base.remote, push: hosting.push.remote };
  throw new Refusal(`${branch} conflicts with ${base}, so it is not ready.`, {
    items: conflicts,
    next: `Resolve that and pass the gate first. Begin with: ${mergeBase({ remotes, base })}`,
  });
}

/** Notes what CI made of the draft, so that it is not taken for the run that comes now. */
async function leaveDraft(project: Project, { github }: Hosting, pull: PullSummary, work: CurrentWork): Promise<void> {
  if (!pull.isDraft) return;
  const checks = await readChecks(github, work.head);
  const note = (isDraft: boolean): Promise<void> =>
    changeReviewLog(project, work.branch, (log) => {
      log.sighting = sightPull(log.sighting, { headOid: work.head, isDraft }, checks, Date.now());
    });
  await note(true);
  await markReady(github, pull);
  await note(false);
}

export async function ready(project: Project, before: CurrentWork, dryRun: boolean): Promise<Readied> {
  refuseOnBase(before);
  const { checkout, branch } = before;
  const open = before.hosting && (await requireOpenPull(before));
  const proposed = await proposedAdrs(project, before);
  const objections = await Promise.all(proposed.map((adr) => objectionTo(adr, before)));
  const adrs = proposed.filter((_, index) => !objections[index]);
  const left = proposed.filter((adr) => !adrs.includes(adr));
  await refuseOtherChanges(project, checkout, adrs);
  // Our own commit is gated below, also when an earlier run made it. A hook may have added to its subject.
  const subject = await git(checkout, ['log', '-1', '--no-show-signature', '--format=%s']);
  const isResumed = adrs.length === 0 && subject.includes(SUBJECT);
  if (!isResumed) await requireGo(project, before);
  await refuseConflict(before, open?.pull);
  const accepted = adrs.map(({ pid }) => pid);
  const left_proposed = left.map(({ pid }) => pid);
  for (const objection of objections) if (objection) project.warn(objection);
  if (dryRun) return { accepted, left_proposed, commit: before.head, pr: open?.pull.url };

  for (const adr of adrs) rewrite(checkout, adr.path, (text) => withStatus(text, 'Accepted'));
  if (adrs.length > 0)
    await commitFiles(
      checkout,
      adrs.map((adr) => adr.path),
      messageFor(accepted),
    );
  const work = await currentWork(project);
  if (isResumed || adrs.length > 0) {
    // The commit changes only the status of ADRs, so what a person accepted is still the same work.
    const acceptance = await acceptanceOf(project, { name: branch, commit: `${work.head}^` });
    const isOnlyAdrs = (await changedFiles(checkout, `${work.head}^`, work.head)).every(isInAdrFolder);
    if (acceptance && isOnlyAdrs) await noteAcceptance(project, { name: branch, commit: work.head }, acceptance);
    await gate(project, work);
  }
  await requireGo(project, work);

  const sent = open ? await pushWork(project, open.hosting, work) : work;
  if (open) {
    await syncPull(project, sent);
    await leaveDraft(project, open.hosting, open.pull, sent);
    await labelPull(project, open.hosting, open.pull, 'in_review');
  }
  for (const { tracker, pid } of await targetsOf(project, branch)) await tracker.setStatus(pid.number, 'in_review');
  if (left.length > 0)
    await changeReviewLog(project, branch, (log) => {
      log.leftProposed = left.map(({ version }) => version);
    });
  return { accepted, left_proposed, commit: sent.head, pr: open?.pull.url };
}
