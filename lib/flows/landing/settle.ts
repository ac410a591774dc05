import { processTag } from '../../files/process-tag.ts';
import { advanceBranch } from '../../git/merging.ts';
import { isAncestor } from '../../git/refs.ts';
import {
  type Integration,
  integrationOf,
  receiptOf,
  withAttemptEnded,
  workplaceOf,
} from '../../planning/queue/claims.ts';
import { isLive } from '../../planning/queue/queue.ts';
import { submissionOf } from '../../planning/queue/submission.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Tables } from '../../store/store.ts';
import { changeIssue, changeItem, type Found, findItem } from '../claims/items.ts';
import { isAbandoned, isExpired, LANDING_FOLDER, type LandingNote, noteFile } from '../claims/landing-note.ts';
import { closeWorkplace, describeSpared, type Spared } from '../claims/workplace.ts';
import type { Project } from '../project.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import type { Car } from './cars.ts';

/** Records that an item's work is on the branch. It is safe to repeat. */
export function completeItem(
  tables: Tables,
  found: Found,
  receipt: Receipt,
  result?: unknown,
  integration?: Integration,
): Found {
  const { now } = tables;
  if (found.item.status === 'completed') return found;
  const changes = {
    status: 'completed',
    completed_at: now,
    claim: undefined,
    submission: undefined,
    carry: undefined,
    reopened: undefined,
    attempts: withAttemptEnded(found.item, 'completed', now),
    receipt,
    verified: receipt.verified,
    result,
  };
  const done = changeItem(tables, found, changes, {
    integration: { ...(integration ?? integrationOf(found.queue)), tip: receipt.commit },
  });
  const own = done.queue.items.filter(
    ({ issueId, solutionId }) => issueId === found.item.issueId && solutionId === found.item.solutionId,
  );
  if (own.every(({ status }) => status === 'completed')) {
    const landed = { queue_id: found.queue.id, item_id: found.item.id, branch: receipt.branch, commit: receipt.commit };
    changeIssue(tables, found.item, {
      status: 'completed',
      landed,
      verified: own.every((item) => receiptOf(item)?.verified),
    });
  }
  return done;
}

const record = ({ store }: Project, notes: readonly LandingNote[]): Promise<Found[]> =>
  store.write((tables) => notes.map((note) => completeItem(tables, findItem(tables, note), note.receipt, note.result)));

/** The steps that follow the moving of the branch. Returns what was spared of the worktrees. */
async function settle(project: Project, notes: readonly LandingNote[]): Promise<Spared[]> {
  const completed = await record(project, notes);
  const rescues = new Map<Found, Spared>();
  for (const found of completed) {
    const [workplace, receipt] = [workplaceOf(found.item), receiptOf(found.item)];
    const rescue = workplace && (await closeWorkplace(project, workplace, receipt?.head ?? receipt?.commit));
    if (rescue?.rescue_ref || rescue?.kept) rescues.set(found, rescue);
  }
  await project.store.write((tables) => {
    for (const found of completed) tables.files.delete(noteFile(found));
    for (const [found, spared] of rescues) changeItem(tables, found, { spared });
  });
  return [...rescues.values()];
}

/** Moves the branch from `tip` to the tree that was checked. Returns false if the branch or one of the items changed meanwhile. */
export async function landBatch(project: Project, tip: string, receipts: ReadonlyMap<Car, Receipt>): Promise<boolean> {
  const { root, store } = project;
  const cars = [...receipts.keys()];
  const noteFor = (car: Car, noted_at: string): LandingNote => ({
    queue: car.queue.id,
    item: car.item.id,
    receipt: receipts.get(car) as Receipt,
    result: car.submission.result,
    process: processTag(),
    noted_at,
  });
  const notes = await withGitLock(project, async () => {
    const noted = await store.write((tables) => {
      const isAsSubmitted = ({ queue, item, submission }: Car): boolean => {
        const found = findItem(tables, { queue: queue.id, item: item.id });
        return isLive(found.queue) && submissionOf(found.item)?.id === submission.id;
      };
      if (!cars.every(isAsSubmitted)) return [];
      for (const car of cars) tables.files.putObject(noteFile(car), noteFor(car, tables.now));
      return cars.map((car) => noteFor(car, tables.now));
    });
    const [first] = noted;
    if (!first) return [];
    let hasMoved = false;
    try {
      hasMoved = await advanceBranch(root, first.receipt.branch, tip, first.receipt.commit);
    } finally {
      if (!hasMoved) await store.write(({ files }) => cars.map((car) => files.delete(noteFile(car))));
    }
    // Recorded before the lock is let go, so that no claim sees the new tip and the old store.
    if (hasMoved) await record(project, noted);
    return hasMoved ? noted : [];
  });
  if (notes.length > 0) await settle(project, notes);
  return notes.length > 0;
}

/** Brings the store in step with the branches, after a command was killed while landing. The lander knows that no other is at work. */
export async function finishLandings(project: Project, { asLander = false } = {}): Promise<void> {
  const notes = await project.store.read(({ files, queues }) =>
    files.list(LANDING_FOLDER).flatMap((name) => {
      const note = files.object(`${LANDING_FOLDER}/${name}`) as LandingNote | undefined;
      return note?.receipt
        ? [{ note, file: `${LANDING_FOLDER}/${name}`, hasQueue: queues.find(note.queue) !== undefined }]
        : [];
    }),
  );
  for (const { note, file, hasQueue } of notes.filter((entry) => asLander || isAbandoned(entry.note))) {
    if (hasQueue && (await isAncestor(project.root, note.receipt.commit, `refs/heads/${note.receipt.branch}`))) {
      for (const line of (await settle(project, [note])).flatMap(describeSpared)) project.warn(line);
    } else if (isExpired(note)) {
      await project.store.write(({ files }) => {
        if (files.object(file)?.noted_at === note.noted_at) files.delete(file);
      });
    }
  }
}
