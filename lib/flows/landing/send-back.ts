import { kindOf } from '../../files/read.ts';
import { commitOf } from '../../git/refs.ts';
import { submissionOf } from '../../planning/queue/submission.ts';
import { carryOnto } from '../claims/carry.ts';
import { changeIssue, changeItem, findItem } from '../claims/items.ts';
import type { Project } from '../project.ts';
import { type Car, staleStart } from './cars.ts';
import { Rejection, retryCommand } from './landing.ts';

/** A merge would bring back what the branch no longer has, so such work is moved for its executor. */
async function movedIfStale(project: Project, car: Car, tip: string, why: Rejection): Promise<Rejection> {
  const { workplace, submission, integration } = car;
  const from = why.blame === 'conflict' || why.blame === 'fault' ? await staleStart(project, car, tip) : undefined;
  const isAsSubmitted =
    from && kindOf(workplace.worktree) && (await commitOf(workplace.worktree, 'HEAD')) === submission.head;
  if (!from || !isAsSubmitted) return why;
  const hasConflicts = await carryOnto(project, workplace, tip, { from, to: submission.head });
  const next = `${integration.branch} was rebuilt, so the work in ${workplace.worktree} has been moved onto it. ${hasConflicts ? 'Resolve the conflicts there' : 'Fix it there'}, commit, then run: ${retryCommand(car)}`;
  return new Rejection(why.message, { ...why.advice, next }, why.blame);
}

/** Leaves the reason for whoever waits for the item. One that had landed before has nobody, and goes back into the queue. */
export async function sendBack(project: Project, car: Car, tip: string, reason: Rejection): Promise<void> {
  const { submission } = car;
  const {
    message: fact,
    advice,
    blame,
    assurance,
  } = submission.earlier ? reason : await movedIfStale(project, car, tip, reason);
  await project.store.write((tables) => {
    const found = findItem(tables, { queue: car.queue.id, item: car.item.id });
    if (submissionOf(found.item)?.id !== submission.id) return;
    if (!submission.earlier) {
      changeItem(tables, found, { submission: { ...submission, refused: { blame, fact, advice, assurance } } });
      return;
    }
    const reopened = [
      fact.replace(' cannot land', ` had landed, but ${car.integration.base} has changed since`),
      ...(advice.items ?? []),
    ].join('\n');
    changeItem(tables, found, { status: 'pending', claim: undefined, submission: undefined, reopened });
    changeIssue(tables, found.item, { status: 'queued' });
  });
}
