import { asText } from '../../base/json.ts';
import { adrPlacesIn } from '../documents/adr-places.ts';
import type { Project } from '../project.ts';
import { type Claimed, type ClaimRequest, claimItem, type NothingToClaim, passOver } from './claim.ts';
import { type Detail, withAdrs } from './detail.ts';
import { changeIssue } from './items.ts';

export interface Assignment extends Detail {
  worker: string;
  worktree: string;
  resumed: boolean;
  resume_note?: string;
  queue_progress: { completed: number; remaining: number; total: number; progress: string };
}

/** The same as `claimItem`, but an issue on GitHub gets its label, and one that has been closed there is passed over. */
export async function claimOpenItem(project: Project, request: ClaimRequest): Promise<Claimed | NothingToClaim> {
  const claimed = await claimItem(project, request);
  if (!('item' in claimed) || !claimed.issueUrl || request.dryRun) return claimed;
  if (!(await (await import('./tracked.ts')).labelUnlessClosed(project, claimed.issueUrl, 'in_progress')))
    return claimed;
  await project.store.write((tables) => {
    changeIssue(tables, claimed.item, { status: 'completed' });
    passOver(project, tables, claimed);
  });
  return claimOpenItem(project, request);
}

/** Claims an item, and gives all that its worker needs, with its worktree ready. */
export async function nextItem(project: Project, request: ClaimRequest): Promise<Assignment | NothingToClaim> {
  // Git looks for ADRs while the store is being written.
  const [adrsHere, claimed] = await Promise.all([
    request.here ? adrPlacesIn(project, project.layout.checkout) : undefined,
    claimOpenItem(project, request),
  ]);
  if (!('item' in claimed)) return claimed;
  return assignmentFor(project, claimed, {
    dryRun: request.dryRun,
    hasNoAdrs: adrsHere?.length === 0 && claimed.workplace.worktree === project.checkout,
  });
}

export async function assignmentFor(
  project: Project,
  claimed: Claimed,
  { dryRun, hasNoAdrs }: { dryRun?: boolean; hasNoAdrs?: boolean } = {},
): Promise<Assignment> {
  const { queue, worker, workplace, detail, isResumed, takenFrom } = claimed;
  if (!workplace.here && !dryRun) await (await import('./workplace.ts')).openWorkplace(project, claimed, workplace);
  const [total, completed] = [queue.items.length, queue.items.filter(({ status }) => status === 'completed').length];
  const reopened = asText(claimed.item.record.reopened);
  const whose = reopened
    ? `${reopened}\nIts work has been put on the new base, with any conflicts left for you to resolve and commit.`
    : takenFrom
      ? `${takenFrom} began this item, and its claim lapsed.`
      : 'This item was begun before.';
  return {
    ...(hasNoAdrs ? detail : await withAdrs(project, detail)),
    worker,
    worktree: workplace.worktree,
    resumed: isResumed,
    resume_note: isResumed
      ? `${whose} Look at git status and git log there, and go on from the work so far.`
      : undefined,
    queue_progress: { completed, remaining: total - completed, total, progress: `${completed}/${total}` },
  };
}
