import path from 'node:path';
import { oneLine } from '../../base/text.ts';
import { defused } from '../../documents/pull/keywords.ts';
import { withLock } from '../../files/lock.ts';
import { processTag } from '../../files/process-tag.ts';
import { kindOf } from '../../files/read.ts';
import { changedFiles, commitsIn } from '../../git/history.ts';
import { privatePath } from '../../git/layout.ts';
import { advanceBranch, mergeCommit } from '../../git/merging.ts';
import { commitOf, tipOf } from '../../git/refs.ts';
import type { Receipt } from '../../planning/receipt.ts';
import { ensureIntegration } from '../claims/integration.ts';
import { type LandingNote, noteFile } from '../claims/landing-note.ts';
import type { Project } from '../project.ts';
import { check, gatherEvidence } from '../proof/judge.ts';
import { settingsConcerns } from '../proof/rules.ts';
import { inProject } from '../proof/unsealed.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { openHearing } from './hearing.ts';
import {
  commandFor,
  type Landed,
  type Landing,
  receiptFor,
  refuseEmpty,
  refuseFailure,
  rejection,
  stillHeld,
} from './landing.ts';
import { refuseRewound } from './rewound.ts';
import { recordLanding, settle } from './settle.ts';

export async function landFromWorktree(
  project: Project,
  landing: Landing,
  refuseLooseEnds: () => Promise<void>,
): Promise<Landed> {
  const head = await committedWork(project, landing, refuseLooseEnds);
  if (head !== (landing.options.approved ?? head))
    throw rejection(landing, 'it has changed since its review', [], 'Have it reviewed again');

  const attempt = (): Promise<Landed | undefined> => tryToLand(project, landing, head);
  const untilLanded = async (): Promise<Landed> => (await attempt()) ?? untilLanded();
  // All may try at once. Those who lose the race then take turns, or n workers would run the checks n²/2 times.
  return (
    (await attempt()) ??
    withLock(privatePath(project.layout, 'landing.lock'), untilLanded, {
      waitMs: Number.POSITIVE_INFINITY,
    })
  );
}

/** The commit to land: the worktree's, or the branch's if the worktree was deleted. */
async function committedWork(
  project: Project,
  landing: Landing,
  refuseLooseEnds: () => Promise<void>,
): Promise<string> {
  const { worktree, branch } = landing.workplace;
  const reopen = `\`${commandFor(landing, 'next')}\``;
  const isThere = kindOf(worktree) !== undefined;
  // In a plain folder, git would answer for the checkout around it.
  if (isThere && !kindOf(path.join(worktree, '.git')))
    throw rejection(
      landing,
      `${worktree} is no longer a worktree`,
      [],
      `Move it away, get a new one with ${reopen}, commit the work there`,
    );
  if (isThere) await refuseLooseEnds();
  const head = isThere ? await commitOf(worktree, 'HEAD') : await tipOf(project.root, branch);
  if (head) return head;
  throw rejection(landing, 'its worktree and its branch are gone', [], `Get new ones with ${reopen}, do the work`);
}

/** Gives nothing if the tip moved while the checks ran. */
async function tryToLand(project: Project, landing: Landing, head: string): Promise<Landed | undefined> {
  const { root, store } = project;
  const { queue, item, integration, options, worker } = landing;
  const tip =
    (await tipOf(root, integration.branch)) ??
    (await withGitLock(project, () => ensureIntegration(project, integration)));
  await refuseRewound(project, integration, tip);
  const receipt = await checkMerged(project, landing, tip, head);
  if (options.verifyOnly) return { receipt };
  if ((await tipOf(root, integration.branch)) !== tip) return undefined;

  const note: LandingNote = {
    queue: queue.id,
    item: item.id,
    worker,
    receipt,
    result: options.result,
    process: processTag(),
    noted_at: '',
  };
  const hasLanded = await withGitLock(project, async () => {
    await store.write((tables) =>
      tables.files.putObject(noteFile(stillHeld(tables, landing)), { ...note, noted_at: tables.now }),
    );
    let hasMoved = false;
    try {
      hasMoved = await advanceBranch(root, integration.branch, tip, receipt.commit);
    } finally {
      if (!hasMoved) await store.write(({ files }) => files.delete(noteFile(landing)));
    }
    // Recorded before the lock is let go, so that the store learns of landings in their order.
    if (hasMoved) await recordLanding(project, note);
    return hasMoved;
  });
  return hasLanded ? { receipt, rescue: await settle(project, note) } : undefined;
}

async function checkMerged(project: Project, landing: Landing, tip: string, head: string): Promise<Receipt> {
  const { root } = project;
  const { item, detail, integration, workplace, log } = landing;
  const catchUp = `In ${workplace.worktree}, run \`git merge ${integration.branch}\``;
  const [commits, merged] = await Promise.all([
    commitsIn(root, [`${tip}..${head}`]),
    mergeCommit(root, tip, head, defused(`Land ${item.id}: ${oneLine(detail.title)}`)),
  ]);
  if ('conflicts' in merged)
    throw rejection(
      landing,
      `it conflicts with ${integration.branch}`,
      merged.conflicts,
      `${catchUp}, resolve these, commit`,
    );
  const files = await changedFiles(root, tip, merged.commit);
  refuseEmpty(landing, commits, files);
  const { settings } = project;
  const decide = await openHearing(project, landing, settings, { head, commits, files });
  const candidate = {
    base: tip,
    head: merged.commit,
    commands: detail.commands,
    checkout: workplace.worktree,
    fallback: inProject(),
  };
  const checked = await check({ project, settings, log }, candidate);
  refuseFailure(
    landing,
    checked,
    'the merged tree',
    merged.commit === head ? undefined : `${catchUp} to get that tree, fix it, commit`,
  );
  const concerns = [...checked.concerns, ...(await settingsConcerns(project, tip, merged.commit))];
  const assurance = decide(await gatherEvidence(checked, candidate), concerns);
  return receiptFor(landing, { ...merged, base: tip, commits, files, commands: checked.commands, ...assurance });
}
