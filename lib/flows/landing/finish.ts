import { Refusal } from '../../base/errors.ts';
import { asText } from '../../base/json.ts';
import { count, shortHash } from '../../base/text.ts';
import { parsePid } from '../../documents/names/pid.ts';
import type { DeliveredItem } from '../../documents/pull/delivery.ts';
import { tryGit } from '../../git/git.ts';
import { defaultBranch } from '../../git/history.ts';
import { hasReached, treeOf } from '../../git/merging.ts';
import { commitOf, isAncestor, tipOf } from '../../git/refs.ts';
import { hasUndeliveredWork, type Integration, integrationOf, receiptOf } from '../../planning/queue/claims.ts';
import type { Item, Queue } from '../../planning/queue/queue.ts';
import type { Acceptance } from '../../proof/proof.ts';
import type { Tables } from '../../store/store.ts';
import { changeIntegration, ensureIntegration } from '../claims/integration.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { acceptanceOf, noteAcceptance } from '../proof/acceptance.ts';
import { chooseQueue } from '../queue/view.ts';
import { closeWork } from '../thread/status.ts';
import { resolveTarget } from '../thread/trackers.ts';
import { mergeIntoBase } from '../work/merge-into-base.ts';
import { checkBase } from '../work/publish.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { takeInBase, tipOfBase } from './base.ts';
import { deliverEach, type ItemPull } from './each.ts';
import { finalCheckFor, mendOnBranch } from './final-check.ts';
import { propose } from './pulls.ts';
import { refuseRewound } from './rewound.ts';

interface FinishOptions {
  queue?: string;
  base?: string;
  /** Merge here, even though there is a GitHub remote. */
  merge?: boolean;
  /** Deliver what has landed, although some items have not. */
  partial?: boolean;
  /** One pull request for each item. */
  each?: boolean;
  dryRun?: boolean;
}

export interface Delivery {
  queue_id: string;
  how: 'pull-request' | 'merge' | 'already';
  branch: string;
  base: string;
  items: DeliveredItem[];
  pr?: string;
  pulls?: ItemPull[];
  commit?: string;
  /** A person's word that the items' own commands need not pass on the whole. */
  accepted?: Acceptance;
}

interface Standing {
  queue: Queue;
  integration: Integration & { tip: string };
  items: DeliveredItem[];
  open: Item[];
}

/** Refuses a queue that is not ready to be delivered. */
function standingOf(tables: Tables, { queue: id, partial }: FinishOptions): Standing {
  const queue = chooseQueue(tables, id);
  if (!queue) throw new Refusal('There is no queue to deliver.', { next: 'Name one of: pathways queue list' });
  const items = queue.items.flatMap((item): DeliveredItem[] => {
    const [receipt, issue] = [receiptOf(item), tables.issues.byId(item.issueId)];
    const names = { item_id: item.id, issue_id: item.issueId, pid: issue?.pid, url: issue?.url };
    return receipt ? [{ ...names, title: issue?.title ?? '', receipt }] : [];
  });
  // An item has nothing left to land once its issue is completed in another way.
  const open = queue.items.filter(
    ({ status, issueId }) => status !== 'completed' && tables.issues.byId(issueId)?.stage !== 'completed',
  );
  const integration = integrationOf(queue);
  const reopened = open.flatMap(({ record }) => asText(record.reopened) ?? []);
  if (!integration?.tip)
    throw new Refusal(
      `Nothing has landed in ${queue.id} ${items.length > 0 ? 'since it was delivered' : reopened.length > 0 ? 'that fits its base' : 'yet'}.`,
      {
        items: reopened,
        next: 'Work it with: pathways queue run',
      },
    );
  if (open.length > 0 && !partial)
    throw new Refusal(
      `${count(open.length, 'item')} of ${queue.id} ${open.length === 1 ? 'has' : 'have'} not landed.`,
      {
        items: [
          ...open.slice(0, 20).map(({ id: item, status, issueId }) => `${item}  ${status}  ${issueId}`),
          ...reopened,
        ],
        next: 'Work on with `pathways queue run`, or deliver the rest with: pathways queue finish --partial',
      },
    );
  return { queue, integration: { ...integration, tip: integration.tip }, items, open };
}

export async function finishQueue(project: Project, options: FinishOptions): Promise<Delivery> {
  const { root, store } = project;
  const first = await store.read((tables) => standingOf(tables, options));
  const { id } = first.queue;
  const { branch, here } = first.integration;
  const base = options.base ?? first.integration.base ?? (await baseForDetachedStart(project, first.integration));
  if (hasUndeliveredWork(first.integration) && !options.dryRun)
    await withGitLock(project, () => ensureIntegration(project, first.integration));
  const tipOfBranch = async ({ integration }: Standing): Promise<string> =>
    (await tipOf(root, branch)) ?? integration.tip;
  const accepted = await acceptanceOf(project, { name: id, commit: await tipOfBranch(first) });
  const parcelOf = ({ items }: Standing): Omit<Delivery, 'how'> => ({ queue_id: id, branch, base, items, accepted });
  const wasMerged = base === first.integration.base && !here && !hasUndeliveredWork(first.integration);
  if (wasMerged) await refuseUndone(project, id, base, first.integration.tip);
  if (base === branch || wasMerged) return { ...parcelOf(first), how: 'already' };
  await refuseRewound(project, first.integration, await tipOfBranch(first));
  if ((await tipOfBranch(first)) !== first.integration.tip)
    project.warn(`${branch} has commits that no receipt covers.`);
  const hosting = options.merge ? undefined : await publishingOf(project);
  if (options.each && !hosting)
    throw new Refusal('--each opens pull requests, and this queue is delivered by a local merge.', {
      next: 'Leave out --each, or --merge if you gave it.',
    });
  if (options.dryRun && !options.each) return { ...parcelOf(first), how: hosting ? 'pull-request' : 'merge' };
  if (hosting) await checkBase(project, hosting, base);

  const baseTip = await tipOfBase(project, base, hosting);
  const isThere = baseTip && (await hasReached(root, await tipOfBranch(first), baseTip));
  if (!isThere && !options.dryRun && base === first.integration.base) await takeInBase(project, id, hosting);
  const standing = await store.read((tables) => standingOf(tables, { ...options, queue: id }));
  const [parcel, tip] = [parcelOf(standing), await tipOfBranch(standing)];
  // Taking in the base does not change what the person ruled on.
  if (accepted && !options.dryRun) await noteAcceptance(project, { name: id, commit: tip }, accepted);
  if (hosting)
    return {
      ...parcel,
      how: 'pull-request',
      ...(await publish(project, hosting, standing, { ...options, parcel, tip, baseTip })),
    };

  const check = finalCheckFor(project, parcel, tip);
  const commit = isThere
    ? baseTip
    : await mergeIntoBase(project, { branch, head: tip, base, check, remedy: mendOnBranch(parcel) });
  await noteMerged(project, standing, base);
  return { ...parcel, how: 'merge', commit };
}

/** The store remembers a delivery that the user may have taken back since. */
async function refuseUndone({ root }: Project, queueId: string, base: string, tip: string): Promise<void> {
  const baseTip = await tipOf(root, base);
  if (!baseTip || !(await commitOf(root, tip)) || (await hasReached(root, tip, baseTip))) return;
  throw new Refusal(
    `${queueId} was merged into ${base}, but ${base} has been rewritten since, and may lack its work.`,
    {
      next: `Nothing was changed. To bring it back, run this on ${base}: git merge ${tip}`,
    },
  );
}

interface Publication extends FinishOptions {
  parcel: Omit<Delivery, 'how'>;
  tip: string;
  baseTip?: string;
}

async function publish(
  project: Project,
  hosting: Hosting,
  { queue, integration }: Standing,
  publication: Publication,
): Promise<Pick<Delivery, 'pr' | 'pulls'>> {
  const { parcel, tip, each, dryRun, baseTip = integration.base_commit } = publication;
  if (!dryRun) {
    await finalCheckFor(project, parcel, tip)(baseTip, { commit: tip, tree: await treeOf(project.root, tip) });
  }
  const pulls = each
    ? await deliverEach(project, hosting, { queue, base: parcel.base, baseTip, dryRun }, parcel.items)
    : undefined;
  const whole = { ...parcel, queueId: queue.id, tip, from: baseTip, former: integration.former };
  const pr = pulls ? pulls[0]?.pr : await propose(project, hosting, whole);
  const proposed = each ? undefined : tip;
  if (pr) await project.store.write((tables) => changeIntegration(tables, queue.id, { pull_request: pr, proposed }));
  return { pr, pulls };
}

async function noteMerged(
  project: Project,
  { queue, integration, items, open }: Standing,
  base: string,
): Promise<void> {
  const isLocal = (pid?: string): pid is string =>
    pid !== undefined && parsePid(pid)?.prefix === project.settings.prefixes.local;
  for (const pid of items.map((item) => item.pid).filter(isLocal))
    await closeWork(project, await resolveTarget(project, pid), 'done');
  // While items are still to land, the branch goes on from where it is.
  const mark = open.length > 0 ? 'partly_merged' : 'merged';
  await project.store.write((tables) => changeIntegration(tables, queue.id, { base, [mark]: integration.tip }));
  if (open.length === 0 && !integration.here)
    await withGitLock(project, () => tryGit(project.root, ['branch', '--delete', '--force', integration.branch]));
}

/** The default branch will do, unless delivering there would bring along commits that are not the queue's. */
async function baseForDetachedStart({ root }: Project, { base_commit }: Integration): Promise<string> {
  const name = (await defaultBranch(root))?.name;
  if (name && (await isAncestor(root, base_commit, name))) return name;
  throw new Refusal(`The queue began on a detached HEAD, at ${shortHash(base_commit)}, so it has no base branch.`, {
    next: 'Name one with --base. It will get that commit too.',
  });
}
