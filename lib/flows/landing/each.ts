// `queue finish --each`: a branch and a pull request for every item, stacked where one needs another.
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { listWords } from '../../base/text.ts';
import type { DeliveredItem } from '../../documents/pull/delivery.ts';
import { git } from '../../git/git.ts';
import { hasReached } from '../../git/merging.ts';
import { branchNote, isAncestor, noteOnBranch, tipOf } from '../../git/refs.ts';
import { remoteTip } from '../../git/remotes.ts';
import { holdsWork, replay } from '../../git/replay.ts';
import { worktreeOf } from '../../git/worktrees.ts';
import { findPull } from '../../github/pulls.ts';
import type { Queue } from '../../planning/queue/queue.ts';
import type { Hosting } from '../hosting.ts';
import { logFile, type Project } from '../project.ts';
import { checkTwice } from '../proof/judge.ts';
import { inProject } from '../proof/unsealed.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { type LandedItem, landedItems } from './base.ts';
import { propose, pullBranchOf } from './pulls.ts';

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

/** What is noted on a branch: what it is stacked on, the commit that it starts from, and the tips that we gave it. */
const NOTES = ['base', 'also', 'from', 'made'] as const;

interface Earlier extends Stacked {
  /** The tips that we gave it, the newest last. */
  made: string[];
  /** What it rests on has been merged or made anew, or the item has landed again with other work. */
  isOutdated: boolean;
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
    ...{ item_id: item.id, branch: pullBranchOf(ground.queue, item), base: parent?.branch ?? ground.base, from, tip },
    also: also.map((other) => other.item.id),
    holds: [...(parent?.holds ?? []), ...also, landed],
  };
}

async function madeBefore(
  { root }: Project,
  { queue, base, baseTip }: Ground,
  landed: LandedItem,
  below: readonly Stacked[],
): Promise<Earlier | undefined> {
  const branch = pullBranchOf(queue, landed.item);
  const tip = await tipOf(root, branch);
  if (!tip) return undefined;
  const [noted, ids = '', start, made = ''] = await Promise.all(NOTES.map((key) => branchNote(root, branch, key)));
  const parent = below.find((other) => other.branch === noted);
  const also = below.filter(({ item_id }) => ids.split(' ').includes(item_id));
  const from = parent?.tip ?? baseTip;
  const isCurrent =
    (parent !== undefined || noted === base) &&
    (!start || (await isAncestor(root, start, from))) &&
    (await holdsWork(root, tip, landed.receipt.span));
  return {
    ...{ item_id: landed.item.id, branch, base: parent?.branch ?? base, from, tip },
    also: also.map(({ item_id }) => item_id),
    holds: [...(parent?.holds ?? []), ...also.flatMap((other) => other.holds.slice(-1)), landed],
    made: made.split(' '),
    isOutdated: !isCurrent,
  };
}

/** A branch that people have added to, here or on GitHub, is theirs. */
async function isOurs({ root }: Project, { push }: Hosting, { branch, tip, made }: Earlier): Promise<boolean> {
  if (!made.includes(tip) || (await worktreeOf(root, branch))) return false;
  return made.includes((await remoteTip(root, push.remote, branch)) ?? tip);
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

/** Makes the branch, or moves it from where an earlier call left it. */
function saveBranch(project: Project, stacked: Stacked, earlier?: Earlier): Promise<void> {
  const { root } = project;
  const { branch, base, from, tip, also } = stacked;
  return withGitLock(project, async () => {
    await noteOnBranch(root, branch, 'made', [...(earlier?.made ?? []), tip].join(' '));
    await git(root, ['update-ref', `refs/heads/${branch}`, tip, earlier?.tip ?? '']);
    for (const [key, value] of Object.entries({ base, from, also: also.join(' ') }))
      await noteOnBranch(root, branch, key, value);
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
  /** Those of the stacks that need a pull request of their own. */
  const wanted = new Map<Stacked, Earlier | undefined>();
  for (const landed of landedItems(queue)) {
    const { span } = landed.receipt;
    if (await hasReached(root, span.to, baseTip)) continue;
    const pull = await findPull(hosting.github, pullBranchOf(queue, landed.item), hosting.push);
    const earlier = await madeBefore(project, ground, landed, stacks);
    // One that was merged into the branch below it reaches the base only with that branch, which may have left already.
    if (pull?.state === 'merged') {
      if (pull.base === ground.base || (await holdsWork(root, baseTip, span))) continue;
      if (earlier && (await hasReached(root, earlier.tip, baseTip))) continue;
      if (earlier?.base === pull.base) {
        stacks.push({ ...earlier, branch: pull.base });
        continue;
      }
    }
    const staysAsItIs = earlier && !(earlier.isOutdated && (await isOurs(project, hosting, earlier)));
    const stacked = staysAsItIs ? earlier : await stackOn(project, ground, landed, stacks);
    if (stacked.tip === stacked.from) continue;
    stacks.push(stacked);
    wanted.set(stacked, earlier);
  }
  for (const [stacked, earlier] of dryRun ? [] : wanted) {
    const { item_id, base, also } = stacked;
    if (stacked !== earlier) await saveBranch(project, stacked, earlier);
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
      former: earlier?.made.filter((tip) => tip && tip !== stacked.tip),
      siblings: queue.items.map((item) => pullBranchOf(queue, item)),
      queueId: queue.id,
      items: own,
      note,
    });
  }
  return [...wanted.keys()].map(({ item_id, branch, base, also, pr }) => ({ item_id, branch, base, also, pr }));
}
