// An item's way from its worktree into the train, and back with what became of it.

import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { kindOf } from '../../files/read.ts';
import { uniqueName } from '../../files/write.ts';
import { commitOf, tipOf } from '../../git/refs.ts';
import { workplaceOf } from '../../planning/queue/claims.ts';
import { type Submission, submissionOf } from '../../planning/queue/submission.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Tables } from '../../store/store.ts';
import { changeItem, findItem } from '../claims/items.ts';
import { keepingLease } from '../claims/lease.ts';
import { followMove } from '../claims/workplace.ts';
import type { Project } from '../project.ts';
import { judgeBatch } from './batch.ts';
import { catchUp, couple } from './cars.ts';
import { tipToLandOn } from './lander.ts';
import {
  commandFor,
  failureRejection,
  type Landed,
  type Landing,
  Rejection,
  rejection,
  retryCommand,
  stillHeld,
} from './landing.ts';
import { type Arrival, platformOf, watchFromAside } from './ride.ts';

export async function landFromWorktree(
  project: Project,
  landing: Landing,
  refuseLooseEnds: () => Promise<void>,
): Promise<Landed> {
  const { queue, item, worker, options } = landing;
  const head = await committedWork(project, landing, refuseLooseEnds);
  if (head !== (options.approved ?? head))
    throw rejection(landing, 'it has changed since its review', [], 'Have it reviewed again');
  const submission: Submission = {
    id: uniqueName(),
    head,
    submitted_at: new Date().toISOString(),
    name: options.queue || options.item.includes(':') ? `${queue.id}:${item.id}` : item.id,
    allow_empty: options.allowEmpty,
    result: options.result,
    is_suspect: landing.workplace.has_failed,
  };
  const address = { queue: queue.id, item: item.id, worker };
  if (options.verifyOnly) return keepingLease(project, address, () => rehearse(project, landing, submission));

  const ticket = { ...address, submission: await project.store.write((tables) => submit(tables, landing, submission)) };
  const arrival = await keepingLease(project, address, async (): Promise<Arrival> => {
    if (options.waitMs === undefined) return platformOf(project).ride(ticket);
    const arrived = await watchFromAside(project, ticket, options.waitMs);
    if (arrived) return arrived;
    throw new Refusal(`${item.id} is submitted, and its checks are still running. They go on without this command.`, {
      next: `Change nothing, and wait for the outcome with: ${retryCommand(landing)} --wait ${options.waitMs / 1000}`,
    });
  });
  if (!options.byRun) await platformOf(project).close();
  if (!('refused' in arrival)) return arrival;
  const { fact, advice, blame, assurance } = arrival.refused;
  await project.store.write((tables) => {
    const found = findItem(tables, address);
    const workplace = { ...workplaceOf(found.item), has_failed: blame === 'fault' || undefined };
    if (submissionOf(found.item)?.id === ticket.submission)
      changeItem(tables, found, { submission: undefined, workplace });
  });
  throw new Rejection(fact, advice, blame, assurance);
}

/** A call that was cut short left its submission, and perhaps an outcome that nobody has read. The next call takes that up. */
function submit(tables: Tables, landing: Landing, submission: Submission): string {
  if (findItem(tables, { queue: landing.queue.id, item: landing.item.id }).item.status === 'completed')
    return submission.id;
  const found = stillHeld(tables, landing);
  const earlier = submissionOf(found.item);
  const gist = ({ head, allow_empty, result }: Submission): string =>
    JSON.stringify([head, allow_empty === true, result]);
  if (earlier && gist(earlier) === gist(submission)) return earlier.id;
  changeItem(tables, found, { submission });
  return submission.id;
}

/** `queue verify`: all that the train would do for this item alone, but for moving the branch. */
async function rehearse(project: Project, landing: Landing, submission: Submission): Promise<Landed> {
  const car = { ...landing, submission };
  const coupled = await couple(project, car, await tipToLandOn(project, landing.integration));
  const verdict = await judgeBatch(project, [coupled]);
  if (verdict.kind === 'passed') return { receipt: verdict.receipts.get(car) as Receipt };
  if (verdict.kind !== 'failed') throw (verdict as { objection: Rejection }).objection;
  const remedy = coupled.commit === submission.head ? undefined : `${catchUp(car)} to get that tree, fix it, commit`;
  throw failureRejection(car, verdict.checked, 'the merged tree', { remedy });
}

/** The commit to land: the worktree's, or the branch's if the worktree was deleted. */
async function committedWork(
  project: Project,
  landing: Landing,
  refuseLooseEnds: () => Promise<void>,
): Promise<string> {
  if (!kindOf(landing.workplace.worktree)) await followMove(project, landing, landing.workplace);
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
