// A queue's work as pull requests.
import { slugify } from '../../documents/names/slug.ts';
import { block, withBlock } from '../../documents/pull/blocks.ts';
import { type DeliveredItem, deliveryText, deliveryTitle } from '../../documents/pull/delivery.ts';
import { recentSubjects } from '../../git/commits.ts';
import { git } from '../../git/git.ts';
import { hasReached } from '../../git/merging.ts';
import { isAncestor } from '../../git/refs.ts';
import { pushBranch, remoteTip } from '../../git/remotes.ts';
import { createPull, findPull, updatePull } from '../../github/pulls.ts';
import { readRepository } from '../../github/repository.ts';
import { inStyleOf, SUBJECTS_TO_READ } from '../../planning/commit-style.ts';
import { integrationOf } from '../../planning/queue/claims.ts';
import type { Item, Queue } from '../../planning/queue/queue.ts';
import type { Span } from '../../planning/receipt.ts';
import type { Acceptance } from '../../proof/proof.ts';
import { queueBranch } from '../claims/integration.ts';
import { labelUnlessClosed } from '../claims/tracked.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';

export interface Proposal {
  queueId: string;
  branch: string;
  tip: string;
  base: string;
  /** The commit that the branch starts from. */
  from: string;
  items: readonly DeliveredItem[];
  accepted?: Acceptance;
  /** Tips that the branch had before it was made anew. What was pushed of those is ours to replace. */
  former?: readonly string[];
  /** The branches that it may have been stacked on. A pull request that still points at one is pointed at `base`. */
  siblings?: readonly string[];
  /** Goes above the table. */
  note?: string;
}

export const pullBranchOf = (queue: Queue, item: Item): string => queueBranch(queue, `pull-${slugify(item.id)}`);

/** Reviewers may edit a pull request before they squash it, and then only GitHub knows that the work has arrived. */
export async function wasMerged(
  { root }: Project,
  { github, push }: Hosting,
  queue: Queue,
  { item, span }: { item: Item; span: Span },
): Promise<boolean> {
  const integration = integrationOf(queue);
  if (!integration?.pull_request) return false;
  const { branch, base, proposed, pull_request } = integration;
  if (proposed && !(await isAncestor(root, span.to, proposed))) return false;
  const pull = await findPull(github, proposed ? branch : pullBranchOf(queue, item), push);
  return pull?.state === 'merged' && pull.base === base && (!proposed || pull.url === pull_request);
}

/** `mergedAt` is the head of the branch's last pull request, if that was merged. All that it holds has arrived. */
async function push(
  { root }: Project,
  { push: { remote } }: Hosting,
  { branch, former = [] }: Proposal,
  mergedAt?: string,
): Promise<void> {
  const pushed = former.length > 0 || mergedAt ? await remoteTip(root, remote, branch) : undefined;
  const isOurs =
    pushed &&
    (pushed === mergedAt || (await Promise.all(former.map((tip) => isAncestor(root, pushed, tip)))).includes(true));
  if (!isOurs) return pushBranch(root, remote, branch);
  await git(root, [
    'push',
    '--quiet',
    `--force-with-lease=${branch}:${pushed}`,
    '--',
    remote,
    `refs/heads/${branch}:refs/heads/${branch}`,
  ]);
}

/** Opens the branch's pull request, or brings it up to date. Returns its address. */
export async function propose(project: Project, hosting: Hosting, proposal: Proposal): Promise<string> {
  const { github } = hosting;
  const { queueId, branch, tip, base, from, items, accepted, note } = proposal;
  const existing = await findPull(github, branch, hosting.push);
  const merged = existing?.state === 'merged' && existing.base === base ? existing : undefined;
  if (merged && (merged.headOid === tip || (await hasReached(project.root, tip, from)))) return merged.url;
  await push(project, hosting, proposal, merged?.headOid);
  const table = deliveryText(items, base === (await readRepository(github)).defaultBranch, accepted);
  const text = note ? `${note}\n\n${table}` : table;
  let url = existing?.url ?? '';
  if (existing?.state === 'open') {
    const body = withBlock(existing.body, 'queue', text);
    const newBase = existing.base !== base && proposal.siblings?.includes(existing.base) ? base : undefined;
    if (body !== existing.body || newBase) await updatePull(github, existing.id, { body, base: newBase });
  } else {
    const [usual, own] = await Promise.all(
      [from, `${from}..${tip}`].map((range) => recentSubjects(project.root, range, SUBJECTS_TO_READ)),
    );
    const title = inStyleOf(usual ?? [], deliveryTitle(queueId, items), own ?? []);
    url = (await createPull(github, { base, head: branch, headRepo: hosting.push, title, body: block('queue', text) }))
      .url;
  }
  for (const item of items) if (item.url) await labelUnlessClosed(project, item.url, 'in_review');
  return url;
}
