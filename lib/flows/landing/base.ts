// Taking a base that has moved into a queue's integration branch.
import { Refusal } from '../../base/errors.ts';
import { shortHash } from '../../base/text.ts';
import { processTag } from '../../files/process-tag.ts';
import { uniqueName } from '../../files/write.ts';
import { mergeMessage } from '../../git/commits.ts';
import { askGit, tryGit } from '../../git/git.ts';
import { commitsIn, newestTipOf } from '../../git/history.ts';
import { advanceBranch, hasReached } from '../../git/merging.ts';
import { isAncestor, tipOf } from '../../git/refs.ts';
import { bringOnto, type Span } from '../../git/replay.ts';
import { worktreeOf } from '../../git/worktrees.ts';
import { type Integration, integrationOf, receiptOf } from '../../planning/queue/claims.ts';
import type { Item, Queue } from '../../planning/queue/queue.ts';
import type { Receipt } from '../../planning/receipt.ts';
import { rescue } from '../claims/carry.ts';
import { changeIntegration } from '../claims/integration.ts';
import { changeIssue, changeItem, findItem, leaseFrom } from '../claims/items.ts';
import type { Hosting } from '../hosting.ts';
import { logFile, type Project } from '../project.ts';
import { healthOf } from '../proof/base-health.ts';
import { checkTwice } from '../proof/judge.ts';
import { inProject } from '../proof/unsealed.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { asLander, runRound, tipToLandOn } from './lander.ts';
import { wasMerged } from './pulls.ts';
import { finishLandings } from './settle.ts';

export interface LandedItem {
  item: Item;
  receipt: Receipt & { span: Span };
}

/** In the order that they landed. A receipt from before the train has no span, but each then had a commit to itself. */
export function landedItems(queue: Queue): LandedItem[] {
  const landed = queue.items.flatMap((item) => {
    const receipt = receiptOf(item);
    return receipt && item.status === 'completed' ? [{ item, receipt }] : [];
  });
  landed.sort(
    (a, b) =>
      a.receipt.finished_at.localeCompare(b.receipt.finished_at) || (a.receipt.place ?? 0) - (b.receipt.place ?? 0),
  );
  return landed.map(({ item, receipt }, index) => {
    const from =
      landed[index - 1]?.receipt.commit ??
      integrationOf(queue)?.began_at ??
      integrationOf(queue)?.base_commit ??
      receipt.commit;
    return { item, receipt: { ...receipt, span: receipt.span ?? { from, to: receipt.commit } } };
  });
}

/** Where work goes to GitHub, the base is what is there, unless the local one is ahead. */
export async function tipOfBase({ root }: Project, base: string, hosting?: Hosting): Promise<string | undefined> {
  if (!hosting) return tipOf(root, base);
  await tryGit(root, ['fetch', '--quiet', '--no-tags', '--', hosting.base.remote, base]);
  return newestTipOf(root, base, hosting.base.remote);
}

/** The base's last commit that the branch holds, if the user has since taken that commit out of the base. */
async function droppedFromBase(
  { root }: Project,
  { base, base_commit }: Integration,
  tip: string,
  baseTip: string,
): Promise<string | undefined> {
  const forkPoint = await askGit(root, ['merge-base', '--fork-point', `refs/heads/${base}`, tip]);
  for (const commit of [forkPoint, base_commit])
    if (commit && !(await isAncestor(root, commit, baseTip))) return commit;
  return undefined;
}

/**
 * Merges the base in where that passes the checks. Otherwise the branch starts anew from the base, and what had landed
 * goes through the train again, which reopens only the items that no longer fit.
 */
export async function takeInBase(project: Project, queueId: string, hosting?: Hosting): Promise<void> {
  const { root, store, settings } = project;
  const read = (): Promise<Queue> => store.read(({ queues }) => queues.require(queueId));
  const known = integrationOf(await read());
  const isSpent = known?.tip !== undefined && known.merged === known.tip;
  const baseTip = known?.base && !known.here && !isSpent && (await tipOfBase(project, known.base, hosting));
  if (!baseTip) return;
  await asLander(project, async () => {
    await finishLandings(project, { asLander: true });
    while (await runRound(project));
    const queue = await read();
    const integration = integrationOf(queue) as Integration;
    const { branch, base = '' } = integration;
    const tip = await tipToLandOn(project, integration);
    const dropped = await droppedFromBase(project, integration, tip, baseTip);
    if (!dropped && (await isAncestor(root, baseTip, tip))) return;
    const moveTo = async (commit: string): Promise<void> => {
      if (!(await withGitLock(project, () => advanceBranch(root, branch, tip, commit)))) return;
      const isDelivered = commit === baseTip && integration.tip;
      const changes = {
        tip: integration.tip && commit,
        base_commit: baseTip,
        began_at: integration.began_at ?? integration.base_commit,
      };
      await store.write((tables) =>
        changeIntegration(tables, queueId, { ...changes, ...(isDelivered && { partly_merged: commit }) }),
      );
    };
    if (!dropped && (await isAncestor(root, tip, baseTip))) return moveTo(baseTip);

    const merged =
      !dropped &&
      settings.history !== 'linear' &&
      (await bringOnto(root, tip, baseTip, { isLinear: false, message: mergeMessage(base, branch) }));
    const bench = { project, settings, log: logFile(project, queueId, 'base') };
    const question = { commit: baseTip, commands: settings.checks, fallback: inProject() };
    if (merged && 'commit' in merged) {
      const { failure } = await checkTwice(bench, { ...question, base: tip, head: merged.commit });
      if (!failure) return moveTo(merged.commit);
    }
    const hasLanded = landedItems(queue).length > 0;
    if (hasLanded && settings.checks.length > 0 && (await healthOf(bench, question)).state === 'red') {
      const fact = `The checks fail on ${base} itself, so the queue has not taken in its changes.`;
      if (dropped)
        throw new Refusal(`${base} was rewritten. ${fact}`, { next: `Mend ${base}, then run the command again.` });
      return project.warn(fact);
    }
    await rebuild(project, queue, { tip, baseTip, dropped }, hosting);
    while (await runRound(project));
  });
}

async function rebuild(
  project: Project,
  queue: Queue,
  { tip, baseTip, dropped }: { tip: string; baseTip: string; dropped?: string },
  hosting?: Hosting,
): Promise<void> {
  const { root, store } = project;
  const integration = integrationOf(queue) as Integration;
  const { branch, base, base_commit, partly_merged, former = [] } = integration;
  const again: LandedItem[] = [];
  for (const landed of landedItems(queue)) {
    const { to } = landed.receipt.span;
    const wasDelivered =
      (partly_merged && (await isAncestor(root, to, partly_merged))) || (await isAncestor(root, to, base_commit));
    if (wasDelivered || !(await isAncestor(root, to, tip)) || (await hasReached(root, to, baseTip))) continue;
    if (!hosting || !(await wasMerged(project, hosting, queue, { item: landed.item, span: landed.receipt.span })))
      again.push(landed);
  }
  const covered = new Set(landedItems(queue).flatMap(({ receipt }) => receipt.commits));
  const strays = (await commitsIn(root, [tip, '--not', baseTip, base_commit, ...(dropped ? [dropped] : [])])).filter(
    (commit) => !covered.has(commit),
  );
  const checkout = await worktreeOf(root, branch);
  if (strays.length > 0 || checkout)
    throw new Refusal(
      `${base} ${dropped ? 'was rewritten' : 'cannot simply be merged'}, so ${branch} has to be made anew, but ${checkout ? `it is checked out in ${checkout}` : 'it has commits that no receipt covers'}.`,
      {
        items: strays.map(shortHash),
        next: checkout
          ? 'Switch away from it there, then run the command again.'
          : `Keep them on a branch of their own, and take them off with \`git branch --force ${branch} ${integration.tip ?? base_commit}\`. Then run the command again.`,
      },
    );
  await rescue(project, branch, tip);
  const process = processTag();
  const renewed = await store.write((tables) => {
    for (const [place, { item, receipt }] of again.entries()) {
      const submitted_at = new Date(Date.parse(tables.now) - again.length + place).toISOString();
      changeItem(tables, findItem(tables, { queue: queue.id, item: item.id }), {
        status: 'executing',
        claim: { worker: 'train', claimed_at: tables.now, lease_until: leaseFrom(project, tables.now), process },
        submission: {
          id: uniqueName(),
          head: receipt.span.to,
          submitted_at,
          name: item.id,
          result: item.record.result,
          earlier: receipt,
        },
        carry: receipt.span,
        ...{ receipt: undefined, verified: undefined, completed_at: undefined, workplace: undefined },
      });
      changeIssue(tables, item, { status: 'executing', landed: undefined, verified: undefined });
    }
    const began_at = integration.began_at ?? base_commit;
    return changeIntegration(tables, queue.id, {
      base_commit: baseTip,
      began_at,
      tip: undefined,
      former: [...former, tip],
    });
  });
  await tipToLandOn(project, renewed);
}
