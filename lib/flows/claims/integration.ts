import { Refusal } from '../../base/errors.ts';
import { QUEUE_BRANCHES, SPARE_QUEUE_BRANCHES } from '../../documents/names/branch-rule.ts';
import { slugify } from '../../documents/names/slug.ts';
import { kindOf } from '../../files/read.ts';
import { askGitNow, hasBranch, isInHead } from '../../git/blocking.ts';
import { git } from '../../git/git.ts';
import { branchIn, findLayout, headIn, type Layout, requiredFilters } from '../../git/layout.ts';
import { commitOf, currentBranch, noteOnBranch, tipOf } from '../../git/refs.ts';
import { hasUndeliveredWork, type Integration, integrationOf, workplaceOf } from '../../planning/queue/claims.ts';
import type { Queue } from '../../planning/queue/queue.ts';
import { STORE_FOLDER, type Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { hostStartingPoint } from '../worktrees/host.ts';

/** Where the user is. */
export interface Standpoint {
  checkout: string;
  branch?: string;
  head: string;
  /** What a queue builds on, where the branch is only the host's throwaway. */
  source?: { branch: string; commit: string };
  layout: Layout;
  /** Set where no worktree can be made. */
  obstacle?: Refusal;
}

/** A queue stays in the folder of branches that it began in. Until it has one, `layout` tells which is free. */
export function queueBranch(queue: Queue, name: string, layout?: Layout): string {
  const begun = integrationOf(queue)?.branch ?? '';
  const isTaken = layout !== undefined && hasBranch(layout, QUEUE_BRANCHES, { orRemote: true });
  const isSpare = isTaken || begun === QUEUE_BRANCHES || begun.startsWith(`${SPARE_QUEUE_BRANCHES}/`);
  return `${isSpare ? SPARE_QUEUE_BRANCHES : QUEUE_BRANCHES}/${slugify(queue.id, 'queue')}/${name}`;
}

/** A committed store brings a queue's records to every clone, but neither its branches nor its worktrees. */
export function refuseOtherClonesQueue(queue: Queue, layout: Layout): void {
  const integration = integrationOf(queue);
  if (!integration) return;
  const { branch, base_commit, tip, merged } = integration;
  const isAnothers = (worktree: string): boolean => {
    const other = kindOf(worktree) && findLayout(worktree)?.commonDir;
    return Boolean(other && other !== layout.commonDir && kindOf(other));
  };
  const elsewhere = queue.items
    .flatMap((item) => (item.status !== 'completed' && workplaceOf(item)?.worktree) || [])
    .filter(isAnothers);
  const lacksWork = (): boolean =>
    (tip === undefined || merged !== tip) &&
    !hasBranch(layout, branch) &&
    !askGitNow(layout.root, ['cat-file', '-e', `${tip ?? base_commit}^{commit}`]);
  if ((elsewhere.length === 0 && !lacksWork()) || !isInHead(layout.root, STORE_FOLDER)) return;
  throw new Refusal(`${queue.id} is being worked in another clone, so nothing was claimed.`, {
    items: elsewhere,
    next:
      elsewhere.length > 0
        ? 'Go on there. Once those items have landed, commit the store there and pull it here.'
        : `Go on there, or push ${branch} from there and run \`git fetch\` here.`,
  });
}

export async function standpointOf(project: Project): Promise<Standpoint> {
  const { layout } = project;
  const { checkout } = layout;
  const head = headIn(layout) ?? (await commitOf(checkout, 'HEAD'));
  if (!head)
    throw new Refusal('This repository has no commit to start from.', {
      next: 'Make a first commit, then run the command again.',
    });
  const obstacle =
    requiredFilters(layout).length > 0 ? await (await import('../filters.ts')).filterRefusal(project) : undefined;
  return {
    obstacle,
    layout,
    checkout,
    head,
    branch: branchIn(layout) ?? (await currentBranch(checkout)),
    source: await hostStartingPoint(project),
  };
}

/** The branch that the queue's next item will land on. The first claim settles it, and only a delivered queue starts anew. */
export function integrationFor(
  queue: Queue,
  { branch, head, source, layout, obstacle }: Standpoint,
  isHere: boolean,
): Integration {
  refuseOtherClonesQueue(queue, layout);
  if (obstacle && !isHere) throw obstacle;
  const current = integrationOf(queue);
  const busy = queue.items.some((item) => item.status === 'executing' && workplaceOf(item));
  const isSpent = current?.tip !== undefined && current.merged === current.tip && !busy;
  if (!isHere)
    return current && !isSpent
      ? current
      : {
          branch: queueBranch(queue, 'integration', layout),
          base: source?.branch ?? branch,
          base_commit: source?.commit ?? head,
        };
  if (!branch)
    throw new Refusal('HEAD is detached, so work done here would land on no branch.', {
      next: 'Switch to a branch, then run the command again.',
    });
  if (current?.branch === branch) return current;
  if (current && (busy || hasUndeliveredWork(current) || (current.here && current.tip))) {
    throw new Refusal(`${queue.id} lands its items on ${current.branch}, and this checkout is on ${branch}.`, {
      next: current.here
        ? `Switch to ${current.branch}, then run the command again.`
        : 'Claim the item with `pathways queue next`, without --here, and work in the worktree that it gives.',
    });
  }
  return { branch, base: branch, base_commit: head, here: true };
}

/** The integration branch's tip. If the branch is missing, it is made where the store last knew it. Call it under the git lock. */
export async function ensureIntegration(
  { root }: Project,
  { branch, base, base_commit, tip, here, former }: Integration,
): Promise<string> {
  const existing = await tipOf(root, branch);
  // The store is told first that the branch starts anew, so a command that was killed in between leaves it behind.
  if (existing && !tip && existing !== base_commit && former?.includes(existing)) {
    await git(root, ['update-ref', `refs/heads/${branch}`, base_commit, existing]);
    return base_commit;
  }
  if (existing) return existing;
  if (tip && !(await commitOf(root, tip)))
    throw new Refusal(`${branch} was deleted, and git has since collected the work that had landed on it.`, {
      next: `Fetch ${tip} from a clone or a remote that has it. Without one, archive the queue and queue its issues anew.`,
    });
  if (base && !here) await noteOnBranch(root, branch, 'base', base);
  await git(root, ['branch', '--no-track', branch, tip ?? base_commit]);
  return tip ?? base_commit;
}

export function changeIntegration({ queues }: Tables, queueId: string, changes: Partial<Integration>): Integration {
  const queue = queues.require(queueId);
  const integration = { ...(integrationOf(queue) as Integration), ...changes };
  queues.save(queueId, { ...queue.record, integration });
  return integration;
}
