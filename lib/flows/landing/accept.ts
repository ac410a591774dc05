// `pathways accept`: a person overrules what proof or the account of tasks has against some work, as it stands now.

import { userInfo } from 'node:os';
import { Refusal } from '../../base/errors.ts';
import { shellWord } from '../../base/text.ts';
import { kindOf } from '../../files/read.ts';
import { askGit } from '../../git/git.ts';
import { commitOf, currentBranch, tipOf } from '../../git/refs.ts';
import { claimOf, DEFAULT_WORKER, integrationOf, ownerOf, workplaceOf } from '../../planning/queue/claims.ts';
import { submissionOf } from '../../planning/queue/submission.ts';
import type { Acceptance } from '../../proof/proof.ts';
import type { Tables } from '../../store/store.ts';
import { retryItems } from '../claims/failure.ts';
import { changeItem, type Found, findItem, hasLapsed } from '../claims/items.ts';
import type { Project } from '../project.ts';
import { itemSubject, noteAcceptance, type Subject } from '../proof/acceptance.ts';

export interface Accepted extends Acceptance {
  /** A branch, a queue, or `QUEUE:ITEM`. */
  work: string;
  commit: string;
  next: string;
}

interface Target extends Subject {
  next: string;
  found?: Found;
}

function refuseExecutor(): never {
  throw new Refusal(
    'Only a person can accept work, and this call comes from a `queue run` or is about work that one is still at.',
    {
      next: 'If you are its executor, mend the work, or say that you are blocked and why. Otherwise wait until the run has let go of it.',
    },
  );
}

const isWithRun = ({ item }: Found, now: string): boolean =>
  claimOf(item)?.process !== undefined && !hasLapsed(claimOf(item), now);

/** The open item that is being worked in this checkout. */
const itemsIn = ({ queues }: Tables, checkout: string): Found[] =>
  queues
    .active()
    .flatMap((queue) => queue.items.map((item) => ({ queue, item })))
    .filter(({ item }) => item.status !== 'completed' && workplaceOf(item)?.worktree === checkout);

async function itemTarget({ root, checkout }: Project, found: Found): Promise<Target> {
  const { queue, item } = found;
  if (item.status === 'completed')
    throw new Refusal(`${item.id} has landed already, so there is nothing to overrule.`, {
      next: `See its receipt with: pathways queue detail ${item.id}`,
    });
  const { worktree, branch } = workplaceOf(item) ?? { worktree: checkout };
  const commit = kindOf(worktree) ? await commitOf(worktree, 'HEAD') : branch && (await tipOf(root, branch));
  if (!commit)
    throw new Refusal(`${item.id} has no work to accept.`, { next: `See it with: pathways queue detail ${item.id}` });
  const subject = itemSubject(queue.id, item.id, commit);
  const worker = ownerOf(item) ?? DEFAULT_WORKER;
  const done = `pathways queue done ${shellWord(subject.name)}${worker === DEFAULT_WORKER ? '' : ` --worker ${shellWord(worker)}`}`;
  return { ...subject, next: done, found };
}

async function targetOf(project: Project, name?: string): Promise<Target> {
  const { root, checkout } = project.layout;
  const { queue, found } = await project.store.read((tables) => {
    const here = itemsIn(tables, checkout);
    const named = name === undefined ? undefined : tables.queues.find(name);
    const item = name === undefined ? here[0] : named ? undefined : findItem(tables, { item: name });
    if ([...here, ...(item ? [item] : [])].some((each) => isWithRun(each, tables.now))) refuseExecutor();
    return { queue: named, found: item };
  });
  if (found) return itemTarget(project, found);
  const integration = queue && integrationOf(queue);
  const commit = queue ? integration && (await tipOf(root, integration.branch)) : await commitOf(checkout, 'HEAD');
  if (!commit)
    throw new Refusal(`${queue?.id ?? 'This repository'} has no work to accept.`, {
      next: 'See what is in flight with: pathways status',
    });
  if (queue) return { name: queue.id, commit, next: `pathways queue finish ${queue.id}` };
  const branch = await currentBranch(checkout);
  return { name: branch ?? 'HEAD', commit, next: branch ? 'pathways pr gate' : 'pathways prove' };
}

/** Accepted work needs no executor, and an item that failed or waited is ready again. */
async function letThrough(project: Project, { queue, item }: Found, commit: string): Promise<void> {
  const address = { queue: queue.id, item: item.id };
  await project.store.write((tables) => {
    const found = findItem(tables, address);
    const workplace = workplaceOf(found.item);
    const unread = submissionOf(found.item)?.refused && { submission: undefined };
    if (workplace) changeItem(tables, found, { workplace: { ...workplace, finished: commit }, ...unread });
  });
  if (item.status === 'failed' || item.status === 'blocked') await retryItems(project, address);
}

export async function accept(
  project: Project,
  options: { work?: string; why: string; dryRun: boolean },
): Promise<Accepted> {
  if (process.env.PATHWAYS_ROLE) refuseExecutor();
  const why = options.why.trim();
  if (!why)
    throw new Refusal('The reason is empty.', {
      next: 'Say why the work is right as it stands: reviewers will read it.',
    });
  const { name, commit, next, found } = await targetOf(project, options.work);
  const by =
    (await askGit(project.checkout, ['config', 'user.name'])) || process.env.GITHUB_ACTOR || userInfo().username;
  const acceptance = { why, by, at: new Date().toISOString() };
  if (!options.dryRun) {
    await noteAcceptance(project, { name, commit }, acceptance);
    if (found) await letThrough(project, found, commit);
  }
  return { work: name, commit, ...acceptance, next };
}
