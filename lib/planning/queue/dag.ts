import { groupBy, unique } from '../../base/collections.ts';
import { diagramLabel, SEVERITY_CLASS_DEFS } from '../../documents/diagrams/drawing.ts';
import { shownStatus } from '../receipt.ts';
import type { Item, Queue } from './queue.ts';
import { explain, type Schedule, type State } from './schedule.ts';

export interface DagNode {
  id: string;
  issue_id: string;
  solution_id: string;
  status: Item['status'];
  state: State;
  priority: number;
  depends_on: string[];
  needs: string[];
  task_count: number;
  files_touched: string[];
  ready: boolean;
  blocked_by: string[];
  why?: string;
  /** Set once it has landed. */
  verified?: unknown;
}

/** CCW's shape, with `state`, `needs`, `why`, each edge's `kind` and `cycle` added. */
export interface Dag {
  queue_id: string | null;
  total: number;
  ready_count: number;
  completed_count: number;
  nodes: DagNode[];
  edges: { from: string; to: string; kind: 'need' | 'turn' }[];
  groups: { id: string; solutions: string[] }[];
  parallel_batches: string[][];
  cycle?: string[];
  _summary: { can_parallel: number; batches_needed: number };
}

export function toDag(queue: Queue | undefined, { slots, batches, cycle }: Schedule): Dag {
  const nodes = slots.map((slot): DagNode => {
    const { item, state, waits } = slot;
    return {
      id: item.id,
      issue_id: item.issueId,
      solution_id: item.solutionId,
      status: item.status,
      state,
      priority: item.priority,
      depends_on: item.dependsOn,
      needs: item.needs,
      task_count: item.taskCount,
      files_touched: item.files,
      ready: state === 'ready',
      blocked_by: waits.map(({ on }) => on),
      why: explain(slot) || undefined,
      verified: item.record.verified,
    };
  });
  return {
    queue_id: queue?.id ?? null,
    total: nodes.length,
    ready_count: batches[0]?.length ?? 0,
    completed_count: nodes.filter(({ state }) => state === 'completed').length,
    nodes,
    // The text form needs neither of these.
    get edges() {
      return edgesOf(nodes);
    },
    get groups() {
      return [...groupBy(batches.flat(), ({ group }) => group ?? 'P1')].map(([id, members]) => ({
        id,
        solutions: members.map((item) => item.id),
      }));
    },
    parallel_batches: batches.map((batch) => batch.map(({ id }) => id)),
    cycle,
    _summary: { can_parallel: batches[0]?.length ?? 0, batches_needed: batches.length },
  };
}

function edgesOf(nodes: readonly DagNode[]): Dag['edges'] {
  const edges: Dag['edges'] = [];
  for (const { id: to, depends_on, blocked_by, needs } of nodes) {
    const sources = blocked_by.every((from) => depends_on.includes(from))
      ? depends_on
      : unique([...depends_on, ...blocked_by]);
    for (const from of sources) edges.push({ from, to, kind: needs.includes(from) ? 'need' : 'turn' });
  }
  return edges;
}

const STATE_CLASSES: Partial<Record<State, string>> = {
  completed: 'good',
  executing: 'warn',
  failed: 'bad',
  blocked: 'bad',
};

/** A solid arrow is a need, and a dotted one a turn at a file. */
export function dagAsMermaid({ nodes, edges }: Dag, titleOf: (issueId: string) => string): string {
  const names = new Map(nodes.map(({ id }, index) => [id, `n${index + 1}`]));
  const boxes = nodes.map(({ id, issue_id, state, verified }) => {
    const label = `${diagramLabel(`${id} · ${shownStatus(state, { verified })}`)}<br/>${diagramLabel(titleOf(issue_id))}`;
    return `${names.get(id)}["${label}"]${STATE_CLASSES[state] ? `:::${STATE_CLASSES[state]}` : ''}`;
  });
  const arrows = edges
    .filter(({ from }) => names.has(from))
    .map(({ from, to, kind }) => `${names.get(from)} ${kind === 'need' ? '-->' : '-.->'} ${names.get(to)}`);
  return ['flowchart LR', ...[...boxes, ...arrows, ...SEVERITY_CLASS_DEFS].map((line) => `  ${line}`)].join('\n');
}
