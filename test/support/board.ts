import { toBoardQueue } from '../../lib/documents/board/board.ts';
import { toQueue } from '../../lib/planning/queue/queue.ts';
import { scheduleOf } from '../../lib/planning/queue/schedule.ts';

export const NOW = '2026-01-01T10:10:00.000Z';

/** A stored queue. Item `S-n` is of issue `I-n`, and has these fields. */
export const queueRecord = (id, items) => ({
  id,
  status: 'active',
  _metadata: { formed_by: 'pathways' },
  solutions: items.map((fields, index) => ({
    item_id: `S-${index + 1}`,
    issue_id: `I-${index + 1}`,
    status: 'pending',
    needs: [],
    files_touched: [`src/${index + 1}.js`],
    ...fields,
  })),
});

export const needing = (...ids) => ({ depends_on: ids, needs: ids });

export const chainOf = (length) => Array.from({ length }, (_, index) => (index ? needing(`S-${index}`) : {}));

export function boardQueue(items, around = {}) {
  const queue = toQueue(queueRecord('QUE-1', items), '');
  const schedule = scheduleOf(queue, () => 'file');
  return toBoardQueue(queue, schedule, {
    now: NOW,
    titleOf: (id) => `Title of ${id}`,
    hasLapsed: () => false,
    ...around,
  });
}
