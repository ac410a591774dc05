import { explain, type State } from '../../planning/queue/schedule.ts';
import type { Project } from '../project.ts';
import { schedule } from '../queue/view.ts';

export interface ItemProgress {
  id: string;
  issue_id: string;
  /** `unverified` is completed, with no check to show for it. */
  state: State | 'unverified';
  why?: string;
}

export interface QueueProgress {
  id: string;
  items: ItemProgress[];
}

export function queueProgress(project: Project): Promise<QueueProgress[]> {
  return project.store.read((tables) =>
    tables.queues.active().map((queue) => ({
      id: queue.id,
      items: schedule(project, tables, queue).slots.map((slot) => ({
        id: slot.item.id,
        issue_id: slot.item.issueId,
        state: slot.state === 'completed' && slot.item.record.verified === false ? 'unverified' : slot.state,
        why: explain(slot) || undefined,
      })),
    })),
  );
}
