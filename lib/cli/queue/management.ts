import path from 'node:path';
import { Refusal, UsageError } from '../../base/errors.ts';
import { count } from '../../base/text.ts';
import { shownPath } from '../../flows/project.ts';
import { chooseQueue } from '../../flows/queue/view.ts';
import { confirm } from '../../system/confirm.ts';
import { type Result, type Verb, verb } from '../command.ts';
import { dryRun, integer, required, toggle, word, words } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines, table } from '../table.ts';
import { NO_QUEUE, queueFlag } from './formation.ts';
import { list } from './overview.ts';

const adding = () => import('../../flows/queue/add.ts');
const managing = () => import('../../flows/queue/manage.ts');

const queueId = required(word('QID', 'The queue'));
const force = toggle('Even while an item is executing, and without asking', 'f');

const add = verb({
  name: 'add',
  summary: 'Append issues to a queue, even one that is being worked',
  args: { issue: required(words('ID', 'Issues that have a bound solution')) },
  flags: { queue: queueFlag, new: toggle('Put them in a new queue'), dryRun },
  async run(input) {
    if (input.new && input.queue) throw new UsageError('Give --queue or --new, not both.');
    const result = await (await adding()).addToQueue(currentProject(), input.issue, input);
    const { queue_id, created, added, already_queued, left_out } = result;
    const rows = added.map(({ item_id, issue_id, depends_on }) => [
      item_id,
      issue_id,
      depends_on.length > 0 ? `after ${depends_on.join(', ')}` : '',
    ]);
    const outcome = `${input.dryRun ? 'Would add' : 'Added'} ${count(added.length, 'item')} to ${created ? 'the new queue ' : ''}${queue_id}.`;
    return {
      json: result,
      text: () =>
        lines(
          added.length > 0 ? outcome : 'Nothing was added.',
          table(rows, '  '),
          already_queued.length > 0 && `In ${queue_id} already: ${already_queued.join(', ')}`,
        ),
      failed: left_out.length > 0,
    };
  },
});

async function activateAll(ids: readonly string[], dryRun: boolean): Promise<Result> {
  if (ids.length === 0) throw new UsageError('Name at least one queue.');
  const { activateQueues } = await managing();
  const active = await currentProject().store.write((tables) => activateQueues(tables, ids), { dryRun });
  return {
    json: { success: true, active_queue_id: active[0], active_queue_ids: active },
    text: () => `${dryRun ? 'Would activate' : 'Activated'} ${active.join(', ')}.`,
  };
}

const switchTo = verb({
  name: 'switch',
  summary: 'Make one queue the current and only active one',
  args: { id: queueId },
  flags: { dryRun },
  run: (input) => activateAll([input.id], input.dryRun),
});

const activate = verb({
  name: 'activate',
  summary: 'Choose the queues that hand out work. The first becomes the current one',
  args: { id: required(words('QID', 'Queues, separated by commas or spaces')) },
  flags: { dryRun },
  run: (input) =>
    activateAll(
      input.id.flatMap((ids) => ids.match(/[^,\s]+/g) ?? []),
      input.dryRun,
    ),
});

const priority = verb({
  name: 'priority',
  summary: 'Set the place of a queue among the active ones',
  args: { id: queueId },
  flags: { priority: required(integer('The lowest goes first', 0)), dryRun },
  async run({ id, priority, dryRun }) {
    const { setQueuePriority } = await managing();
    await currentProject().store.write((tables) => setQueuePriority(tables, id, priority), { dryRun });
    return {
      json: { success: true, queue_id: id, priority },
      text: () => `${dryRun ? 'Would set' : 'Set'} the priority of ${id} to ${priority}.`,
    };
  },
});

const merge = verb({
  name: 'merge',
  summary: 'Append the items of one queue to another, and archive the first',
  args: { source: required(word('QID', 'The queue to take them from')) },
  flags: { queue: required(word('QID', 'The queue to append them to')), dryRun },
  async run(input) {
    const [project, { mergeQueues }] = [currentProject(), await adding()];
    const merged = await project.store.write(
      (tables) => mergeQueues(project, tables, input.source, input.queue),
      input,
    );
    const skipped = merged.skippedDuplicates > 0 ? `, skipping ${count(merged.skippedDuplicates, 'duplicate')}` : '';
    return {
      json: merged,
      text: () =>
        `${input.dryRun ? 'Would merge' : 'Merged'} ${count(merged.itemsMerged, 'item')} into ${merged.targetQueueId}${skipped}.`,
    };
  },
});

async function retire(
  how: 'archive' | 'delete',
  input: { id?: string; force: boolean; dryRun: boolean },
): Promise<Result> {
  const [project, { retireQueue }] = [currentProject(), await managing()];
  const retired = await project.store.write((tables) => {
    const queue = chooseQueue(tables, input.id);
    if (!queue) throw new Refusal(NO_QUEUE);
    return retireQueue(tables, queue, how, input.force);
  }, input);
  const { queue_id, returned, worktrees, copy } = retired;
  return {
    json: { success: true, ...retired },
    text: () =>
      lines(
        input.dryRun ? `Would ${how} ${queue_id}.` : `${how === 'archive' ? 'Archived' : 'Deleted'} ${queue_id}.`,
        returned.length > 0 && `Back to planned: ${returned.join(', ')}`,
        ...worktrees.map((worktree) => `Work that did not land stays in ${shownPath(project, worktree)}.`),
        copy && !input.dryRun && `A copy is in ${shownPath(project, path.join(project.store.folder, copy))}.`,
      ),
  };
}

const archive = verb({
  name: 'archive',
  summary: 'Close a queue, and return its unfinished issues to planned',
  args: { id: queueFlag },
  flags: { queue: queueFlag, force, dryRun },
  run: (input) => retire('archive', { ...input, id: input.id ?? input.queue }),
});

const remove = verb({
  name: 'delete',
  aliases: ['clear'],
  summary: 'Remove a queue, keeping a copy, and return its unfinished issues to planned',
  args: { id: queueId },
  flags: { force, dryRun },
  async run(input) {
    if (!input.force && !input.dryRun && !(await confirm(`Delete ${input.id}?`, { unattended: true })))
      throw new Refusal('Nothing was deleted.');
    return retire('delete', input);
  },
});

export const management: Verb[] = [list, add, switchTo, activate, priority, merge, archive, remove];
