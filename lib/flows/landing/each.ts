// `queue finish --each`: a branch and a pull request for every item, stacked where one needs another.
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { listWords } from '../../base/text.ts';
import { slugify } from '../../documents/names/slug.ts';
import type { DeliveredItem } from '../../documents/pull/delivery.ts';
import { git } from '../../git/git.ts';
import { hasReached } from '../../git/merging.ts';
import { branchNote, isAncestor, noteOnBranch, tipOf } from '../../git/refs.ts';
import { replay } from '../../git/replay.ts';
import { findPull } from '../../github/pulls.ts';
import type { Queue } from '../../planning/queue/queue.ts';
import { queueBranch } from '../claims/integration.ts';
import type { Hosting } from '../hosting.ts';
import { logFile, type Project } from '../project.ts';
import { checkTwice } from '../proof/judge.ts';
import { inProject } from '../proof/unsealed.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { type LandedItem, landedItems } from './base.ts';
import { propose } from './pulls.ts';

export interface ItemPull {
  item_id: string;
  branch: string;
  base: string;
  /** Items that it needs, and that the branch below it lacks. Their commits are in this one too. */
  also: string[];
  pr?: string;
}

interface Stacked extends ItemPull {
  from: string;
  tip: string;
  /** The items whose work is in the branch. */
  holds: LandedItem[];
}

interface Ground {
  queue: Queue;
  base: string;
  baseTip: string;
  dryRun?: boolean;
}

/** The item's commits on the branch that has most of what it rests on. Gives the reason if it does not apply or pass there. */
async function stack(
  project: Project,
  ground: Ground,
  landed: LandedItem,
  below: readonly Stacked[],
  restsOn: readonly Stacked[],
): Promise<Stacked | string[]> {
  const { root, settings } = project;
  const { item, receipt } = landed;
  const wanted = unique(restsOn.flatMap(({ holds }) => holds));
  const parent = restsOn.toSorted((a, b) => a.holds.length - b.holds.length).at(-1);
  const also = below
    .flatMap(({ holds }) => holds.slice(-1))
    .filter((other) => wanted.includes(other) && !parent?.holds.includes(other));
  const from = parent?.tip ?? ground.baseTip;
  let tip = from;
  for (const each of [...also, landed]) {
    const brought = await replay(root, tip, each.receipt.span);
    if ('conflicts' in brought) return brought.conflicts.map((file) => `It conflicts in ${file}.`);
    tip = brought.commit;
  }
  const commands = ground.dryRun ? [] : unique([...settings.checks, ...receipt.commands.map(({ command }) => command)]);
  const bench = { project, settings, log: logFile(project, ground.queue.id, `${item.id}.alone`) };
  const { failure, explanation } = await checkTwice(bench, { base: from, head: tip, commands, fallback: inProject() });
  if (failure) return explanation;
  return {
    ...{ item_id: item.id, branch: branchFor(ground.queue, landed), base: parent?.branch ?? ground.base, from, tip },
    also: also.map((other) => other.item.id),
    holds: [...(parent?.holds ?? []), ...also, landed],
  };
}

const branchFor = (queue: Queue, { item }: LandedItem): string => queueBranch(queue, `pull-${slugify(item.id)}`);

/** A branch that an earlier call made stays as it is, since people may have added to it. */
async function madeBefore(
  { root }: Project,
  { queue, base, baseTip }: Ground,
  landed: LandedItem,
  below: readonly Stacked[],
): Promise<Stacked | undefined> {
  const branch = branchFor(queue, landed);
  const tip = await tipOf(root, branch);
  if (!tip) return undefined;
  const [noted, ids = ''] = await Promise.all([branchNote(root, branch, 'base'), branchNote(root, branch, 'also')]);
  const parent = below.find((other) => other.branch === noted);
  const also = below.filter(({ item_id }) => ids.split(' ').includes(item_id));
  const holds = [...(parent?.holds ?? []), ...also.flatMap((other) => other.holds.slice(-1)), landed];
  return {
    item_id: landed.item.id,
    branch,
    base: parent?.branch ?? base,
    from: parent?.tip ?? baseTip,
    tip,
    also: also.map(({ item_id }) => item_id),
    holds,
  };
}

async function stackOn(
  project: Project,
  ground: Ground,
  landed: LandedItem,
  below: readonly Stacked[],
): Promise<Stacked> {
  const { item, receipt } = landed;
  const needed = below.filter(({ item_id }) => item.needs.includes(item_id));
  const overlapping = below.filter(({ holds }) =>
    holds.at(-1)?.receipt.files.some((file) => receipt.files.includes(file)),
  );
  // It may rest on more than it declared: first on those that changed its files, and at worst on all before it.
  const choices = [needed, unique([...needed, ...overlapping]), below].filter(
    (some, index, all) => some.length !== all[index - 1]?.length,
  );
  let reasons: string[] = [];
  for (const restsOn of choices) {
    const stacked = await stack(project, ground, landed, below, restsOn);
    if (!Array.isArray(stacked)) return stacked;
    reasons = stacked;
  }
  throw new Refusal(`${item.id} does not pass as a pull request of its own, so none was opened.`, {
    items: reasons,
    next: 'Deliver the queue as a whole, without --each.',
  });
}

/** Every branch is made and checked before any is pushed. */
export async function deliverEach(
  project: Project,
  hosting: Hosting,
  ground: Ground,
  items: readonly DeliveredItem[],
): Promise<ItemPull[]> {
  const { root } = project;
  const { queue, baseTip, dryRun } = ground;
  const stacks: Stacked[] = [];
  for (const landed of landedItems(queue)) {
    const { span } = landed.receipt;
    const isMerged = async (): Promise<boolean> =>
      (await findPull(hosting.github, branchFor(queue, landed), hosting.push))?.state === 'merged';
    if ((await isAncestor(root, span.to, baseTip)) || (await hasReached(root, span.to, baseTip)) || (await isMerged()))
      continue;
    const stacked =
      (await madeBefore(project, ground, landed, stacks)) ?? (await stackOn(project, ground, landed, stacks));
    if (stacked.tip !== stacked.from) stacks.push(stacked);
  }
  for (const stacked of dryRun ? [] : stacks) {
    const { item_id, branch, base, tip, also } = stacked;
    await withGitLock(project, async () => {
      if (await tipOf(root, branch)) return;
      await noteOnBranch(root, branch, 'base', base);
      if (also.length > 0) await noteOnBranch(root, branch, 'also', also.join(' '));
      await git(root, ['branch', '--no-track', branch, tip]);
    });
    const pullOf = (id: string): string => stacks.find((other) => other.item_id === id)?.pr ?? id;
    const parent = stacks.find((other) => other.branch === base);
    // A fork's branch cannot be the base of a pull request upstream, so there each one shows all that it rests on.
    const isFork = hosting.base.remote !== hosting.push.remote;
    const first = [...(parent ? [parent.item_id] : []), ...also].map(pullOf);
    const note = first.length > 0 ? `Merge ${listWords(first)} first, which this builds on.` : undefined;
    const own = items.filter((item) => item.item_id === item_id);
    stacked.pr = await propose(project, hosting, {
      ...stacked,
      base: isFork ? ground.base : base,
      queueId: queue.id,
      items: own,
      note,
    });
  }
  return stacks.map(({ item_id, branch, base, also, pr }) => ({ item_id, branch, base, also, pr }));
}
