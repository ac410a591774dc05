// A queue's work as pull requests.
import { block, withBlock } from '../../documents/pull/blocks.ts';
import { type DeliveredItem, deliveryText, deliveryTitle } from '../../documents/pull/delivery.ts';
import { recentSubjects } from '../../git/commits.ts';
import { git } from '../../git/git.ts';
import { isAncestor } from '../../git/refs.ts';
import { pushBranch, remoteTip } from '../../git/remotes.ts';
import { createPull, findPull, updatePull } from '../../github/pulls.ts';
import { readRepository } from '../../github/repository.ts';
import { inStyleOf, SUBJECTS_TO_READ } from '../../planning/commit-style.ts';
import type { Acceptance } from '../../proof/proof.ts';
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
  /** Goes above the table. */
  note?: string;
}

async function push(
  { root }: Project,
  { push: { remote } }: Hosting,
  { branch, former = [] }: Proposal,
): Promise<void> {
  const pushed = former.length > 0 ? await remoteTip(root, remote, branch) : undefined;
  const isOurs = pushed && (await Promise.all(former.map((tip) => isAncestor(root, pushed, tip)))).includes(true);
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
  if (existing?.state === 'merged' && existing.headOid === tip) return existing.url;
  await push(project, hosting, proposal);
  const table = deliveryText(items, base === (await readRepository(github)).defaultBranch, accepted);
  const text = note ? `${note}\n\n${table}` : table;
  let url = existing?.url ?? '';
  if (existing?.state === 'open') {
    const body = withBlock(existing.body, 'queue', text);
    if (body !== existing.body) await updatePull(github, existing.id, { body });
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
