import { isAncestor } from '../../git/refs.ts';
import {
  type Integration,
  integrationOf,
  receiptOf,
  withAttemptEnded,
  workplaceOf,
} from '../../planning/queue/claims.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Tables } from '../../store/store.ts';
import { changeIssue, changeItem, type Found, findItem } from '../claims/items.ts';
import { isAbandoned, isExpired, LANDING_FOLDER, type LandingNote, noteFile } from '../claims/landing-note.ts';
import { closeWorkplace, describeRescue } from '../claims/workplace.ts';
import type { Project } from '../project.ts';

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

export const recordLanding = ({ store }: Project, note: LandingNote): Promise<Found> =>
  store.write((tables) => completeItem(tables, findItem(tables, note), note.receipt, note.result));

/** The steps that follow the moving of the branch. Returns the rescue ref, if the worktree held more than what landed. */
export async function settle(project: Project, note: LandingNote): Promise<string | undefined> {
  const found = await recordLanding(project, note);
  const workplace = workplaceOf(found.item);
  const rescue = workplace && (await closeWorkplace(project, workplace, note.receipt.commit));
  await project.store.write(({ files }) => files.delete(noteFile(found)));
  return rescue;
}

/** Brings the store in step with the branches, after a command was killed while landing. */
export async function finishLandings(project: Project): Promise<void> {
  const notes = await project.store.read(({ files, queues }) =>
    files.list(LANDING_FOLDER).flatMap((name) => {
      const note = files.object(`${LANDING_FOLDER}/${name}`) as LandingNote | undefined;
      return note?.receipt
        ? [{ note, file: `${LANDING_FOLDER}/${name}`, hasQueue: queues.find(note.queue) !== undefined }]
        : [];
    }),
  );
  for (const { note, file, hasQueue } of notes.filter((entry) => isAbandoned(entry.note))) {
    if (hasQueue && (await isAncestor(project.root, note.receipt.commit, `refs/heads/${note.receipt.branch}`))) {
      const rescue = await settle(project, note);
      if (rescue) project.warn(describeRescue(rescue));
    } else if (isExpired(note)) {
      await project.store.write(({ files }) => {
        if (files.object(file)?.noted_at === note.noted_at) files.delete(file);
      });
    }
  }
}
