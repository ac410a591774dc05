import { hasUndeliveredWork, integrationOf, receiptOf } from '../../planning/queue/claims.ts';
import type { Queue } from '../../planning/queue/queue.ts';
import { explain, type State } from '../../planning/queue/schedule.ts';
import type { Grade } from '../../proof/proof.ts';
import { assuranceIn } from '../../proof/wording.ts';
import type { Project } from '../project.ts';
import { schedule } from '../queue/view.ts';

interface ItemProgress {
  id: string;
  issue_id: string;
  /** `unverified` is completed, without being verified. */
  state: State | 'unverified';
  grade?: Grade;
  why?: string;
}

export interface QueueProgress {
  id: string;
  items: ItemProgress[];
  /** Work has landed that is neither in the base nor in a pull request. */
  undelivered: boolean;
}

function isUndelivered(queue: Queue): boolean {
  const integration = integrationOf(queue);
  return hasUndeliveredWork(integration) && !integration?.pull_request;
}

export function queueProgress(project: Project): Promise<QueueProgress[]> {
  return project.store.read((tables) =>
    tables.queues.active().map((queue) => ({
      id: queue.id,
      undelivered: isUndelivered(queue),
      items: schedule(project, tables, queue).slots.map((slot) => ({
        id: slot.item.id,
        issue_id: slot.item.issueId,
        state: slot.state === 'completed' && slot.item.record.verified === false ? 'unverified' : slot.state,
        grade: receiptOf(slot.item) && assuranceIn(receiptOf(slot.item)).grade,
        why: explain(slot) || undefined,
      })),
    })),
  );
}
