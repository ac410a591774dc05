import { highest, lookUpAll } from '../../base/collections.ts';
import { count, oneLine } from '../../base/text.ts';
import type { Summary } from '../../flows/queue/form.ts';
import { chooseQueue, schedule } from '../../flows/queue/view.ts';
import { type Dag, type DagNode, dagAsMermaid, toDag } from '../../planning/queue/dag.ts';
import { verb } from '../command.ts';
import { brief, dryRun, integer, toggle, word, words } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines } from '../table.ts';

export const queueFlag = word('QID', 'The queue. Default: the current one');

export const NO_QUEUE = 'There is no queue. Form one with: pathways queue form';

function describeSummary(
  { queue_id, total_solutions, total_tasks, execution_groups, conflicts_resolved }: Summary,
  isDryRun: boolean,
): string {
  const totals = [
    count(total_solutions, 'solution'),
    count(total_tasks, 'task'),
    `${count(conflicts_resolved, 'conflict')} resolved`,
  ];
  const groups = execution_groups.map((group) => `${group.id} (${group.count})`);
  return `${isDryRun ? 'Would form' : 'Formed'} ${queue_id}: ${totals.join(', ')}.\n  ${[...groups.slice(0, 20), ...(groups.length > 20 ? ['…'] : [])].join(' → ')}`;
}

export const form = verb({
  name: 'form',
  summary: 'Order the planned issues into a queue',
  flags: {
    issue: words('A,B', 'Only these issues'),
    queues: integer('Split them into up to this many queues that share nothing'),
    dryRun,
  },
  async run(input) {
    const { formQueue } = await import('../../flows/queue/form.ts');
    const formed = await formQueue(currentProject(), { ...input, issues: input.issue });
    const nothing =
      formed.left_out.length > 0
        ? 'No queue was formed, because every issue was left out.'
        : 'Nothing is planned, so no queue was formed. Bind a solution with: pathways issue bind';
    return {
      json: formed,
      text: () => formed.queues.map((summary) => describeSummary(summary, input.dryRun)).join('\n') || nothing,
    };
  },
});

const STATE_WIDTH = 'completed'.length;

function describeDag(
  { queue_id, nodes, parallel_batches, completed_count, total, cycle }: Dag,
  titleOf: (issueId: string) => string,
): string {
  if (!queue_id) return NO_QUEUE;
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const inState = (...states: string[]): DagNode[] => nodes.filter(({ state }) => states.includes(state));
  const sections: [string, DagNode[]][] = [
    ...parallel_batches.map((ids, index): [string, DagNode[]] => [`Batch ${index + 1}`, lookUpAll(byId, ids)]),
    ['Stuck', inState('failed', 'blocked')],
    ['Done', inState('completed')],
  ];
  // Not a general table, which would cost more than the schedule does.
  const idWidth = highest(nodes.map(({ id }) => id.length));
  const describeNode = ({ id, state, issue_id, why }: DagNode): string => {
    const lead = `  ${id.padEnd(idWidth)}  ${state.padEnd(STATE_WIDTH)}  `;
    return `${lead}${issue_id} ${oneLine(titleOf(issue_id))}${why ? `\n${' '.repeat(lead.length)}- ${oneLine(why)}` : ''}`;
  };
  return lines(
    `${queue_id}: ${completed_count} of ${count(total, 'item')} completed`,
    cycle && `These wait for each other: ${cycle.join(' → ')}`,
    sections
      .filter(([, members]) => members.length > 0)
      .map(([title, members]) => `\n${title}\n${members.map(describeNode).join('\n')}`)
      .join('\n'),
  );
}

export const dag = verb({
  name: 'dag',
  summary: 'Show every remaining batch of a queue, and why each item waits',
  args: { id: queueFlag },
  flags: { queue: queueFlag, mermaid: toggle('Print it as a Mermaid flowchart'), brief },
  run(input) {
    const project = currentProject();
    return project.store.read((tables) => {
      const queue = chooseQueue(tables, input.id ?? input.queue);
      const graph = toDag(queue, schedule(project, tables, queue));
      const isJson = input.json || input.brief;
      const titleOf = input.mermaid || !isJson ? tables.issues.titleFinder() : () => '';
      const mermaid = input.mermaid ? dagAsMermaid(graph, titleOf) : undefined;
      return {
        json: isJson ? { ...graph, mermaid, error: queue ? undefined : NO_QUEUE } : graph,
        text: () => mermaid ?? describeDag(graph, titleOf),
      };
    });
  },
});
