import { Refusal } from '../../base/errors.ts';
import { count, shortHash } from '../../base/text.ts';
import { parsePid } from '../../documents/names/pid.ts';
import { block, withBlock } from '../../documents/pull/blocks.ts';
import { type DeliveredItem, deliveryText, deliveryTitle } from '../../documents/pull/delivery.ts';
import { tryGit } from '../../git/git.ts';
import { defaultBranch } from '../../git/history.ts';
import { hasReached, treeOf } from '../../git/merging.ts';
import { isAncestor, tipOf } from '../../git/refs.ts';
import { pushBranch } from '../../git/remotes.ts';
import { createPull, findPull, updatePull } from '../../github/pulls.ts';
import { readRepository } from '../../github/repository.ts';
import { hasUndeliveredWork, type Integration, integrationOf, receiptOf } from '../../planning/queue/claims.ts';
import type { Item } from '../../planning/queue/queue.ts';
import type { Acceptance } from '../../proof/proof.ts';
import { ensureIntegration } from '../claims/integration.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { acceptanceOf } from '../proof/acceptance.ts';
import { chooseQueue } from '../queue/view.ts';
import { closeWork } from '../thread/status.ts';
import { resolveTarget } from '../thread/trackers.ts';
import { mergeIntoBase } from '../work/merge-into-base.ts';
import { checkBase } from '../work/publish.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { type FinalCheck, finalCheckFor, mendOnBranch } from './final-check.ts';
import { refuseRewound } from './rewound.ts';

interface FinishOptions {
  queue?: string;
  base?: string;
  /** Merge here, even though there is a GitHub remote. */
  merge?: boolean;
  /** Deliver what has landed, although some items have not. */
  partial?: boolean;
  dryRun?: boolean;
}

interface Delivery {
  queue_id: string;
  how: 'pull-request' | 'merge' | 'already';
  branch: string;
  base: string;
  items: DeliveredItem[];
  pr?: string;
  commit?: string;
  /** A person's word that the items' own commands need not pass on the whole. */
  accepted?: Acceptance;
}

export async function finishQueue(project: Project, options: FinishOptions): Promise<Delivery> {
  const { queue, items, open } = await project.store.read((tables) => {
    const chosen = chooseQueue(tables, options.queue);
    if (!chosen) throw new Refusal('There is no queue to deliver.', { next: 'Name one of: pathways queue list' });
    const landed = chosen.items.flatMap((item): DeliveredItem[] => {
      const [receipt, issue] = [receiptOf(item), tables.issues.byId(item.issueId)];
      return receipt
        ? [
            {
              item_id: item.id,
              issue_id: item.issueId,
              pid: issue?.pid,
              url: issue?.url,
              title: issue?.title ?? '',
              receipt,
            },
          ]
        : [];
    });
    // An item that failed has nothing left to land once its issue is completed in another way.
    const isOutstanding = ({ status, issueId }: Item): boolean =>
      status === 'failed' ? tables.issues.byId(issueId)?.stage !== 'completed' : status !== 'completed';
    return { queue: chosen, items: landed, open: chosen.items.filter(isOutstanding) };
  });
  const integration = integrationOf(queue);
  if (!integration?.tip)
    throw new Refusal(`Nothing has landed in ${queue.id} ${items.length > 0 ? 'since it was delivered' : 'yet'}.`, {
      next: 'Work it with: pathways queue run',
    });
  if (open.length > 0 && !options.partial) {
    throw new Refusal(
      `${count(open.length, 'item')} of ${queue.id} ${open.length === 1 ? 'has' : 'have'} not landed.`,
      {
        items: open.slice(0, 20).map(({ id, status, issueId }) => `${id}  ${status}  ${issueId}`),
        next: 'Work on with `pathways queue run`, or deliver the rest with: pathways queue finish --partial',
      },
    );
  }

  const { branch } = integration;
  const base = options.base ?? integration.base ?? (await baseForDetachedStart(project, integration));
  const tip = (await tipOf(project.root, branch)) ?? integration.tip;
  const accepted = await acceptanceOf(project, { name: queue.id, commit: tip });
  const delivery = { queue_id: queue.id, branch, base, items, accepted };
  if (base === branch || (base === integration.base && !integration.here && !hasUndeliveredWork(integration)))
    return { ...delivery, how: 'already' };
  await refuseRewound(project, integration, tip);
  if (tip !== integration.tip) project.warn(`${branch} has commits that no receipt covers.`);
  const hosting = options.merge ? undefined : await publishingOf(project);
  if (options.dryRun) return { ...delivery, how: hosting ? 'pull-request' : 'merge' };

  const record = (changes: Partial<Integration>): Promise<unknown> =>
    project.store.write(({ queues }) => {
      const current = queues.require(queue.id);
      queues.save(queue.id, { ...current.record, integration: { ...integrationOf(current), ...changes } });
    });
  const checkFinal = finalCheckFor(project, delivery, tip);
  if (hosting) {
    await checkFinal(integration.base_commit, { commit: tip, tree: await treeOf(project.root, tip) });
    await withGitLock(project, () => ensureIntegration(project, integration));
    const pr = await openPull(project, hosting, delivery, tip);
    await record({ pull_request: pr });
    return { ...delivery, how: 'pull-request', pr };
  }
  const commit = await mergeHere(project, delivery, tip, checkFinal);
  for (const pid of items.flatMap((item) =>
    item.pid && parsePid(item.pid)?.prefix === project.settings.prefixes.local ? item.pid : [],
  )) {
    await closeWork(project, await resolveTarget(project, pid), 'done');
  }
  // While items are still to land, the branch goes on from where it is.
  await record({ base, [open.length > 0 ? 'partly_merged' : 'merged']: integration.tip });
  if (open.length === 0 && !integration.here) {
    await withGitLock(project, () => tryGit(project.root, ['branch', '--delete', '--force', branch]));
  }
  return { ...delivery, how: 'merge', commit };
}

/** The default branch will do, unless delivering there would bring along commits that are not the queue's. */
async function baseForDetachedStart({ root }: Project, { base_commit }: Integration): Promise<string> {
  const name = (await defaultBranch(root))?.name;
  if (name && (await isAncestor(root, base_commit, name))) return name;
  throw new Refusal(`The queue began on a detached HEAD, at ${shortHash(base_commit)}, so it has no base branch.`, {
    next: 'Name one with --base. It will get that commit too.',
  });
}

type Parcel = Omit<Delivery, 'how'>;

async function openPull(
  project: Project,
  hosting: Hosting,
  { queue_id, branch, base, items, accepted }: Parcel,
  tip: string,
): Promise<string> {
  const { github, push } = hosting;
  const existing = await findPull(github, branch, push);
  if (existing?.state === 'merged' && existing.headOid === tip) return existing.url;
  await checkBase(project, hosting, base);
  await pushBranch(project.root, push.remote, branch);
  const text = deliveryText(items, base === (await readRepository(github)).defaultBranch, accepted);
  if (existing?.state !== 'open')
    return (
      await createPull(github, {
        base,
        head: branch,
        headRepo: push,
        title: deliveryTitle(queue_id, items),
        body: block('queue', text),
      })
    ).url;
  const body = withBlock(existing.body, 'queue', text);
  if (body !== existing.body) await updatePull(github, existing.id, { body });
  return existing.url;
}

async function mergeHere(project: Project, parcel: Parcel, head: string, check: FinalCheck): Promise<string> {
  const { queue_id, branch, base, items } = parcel;
  const tip = await tipOf(project.root, base);
  if (tip && (await hasReached(project.root, head, tip))) return tip;
  const message = deliveryTitle(queue_id, items);
  return mergeIntoBase(project, { branch, head, base, message, check, remedy: mendOnBranch(parcel) });
}
