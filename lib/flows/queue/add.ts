import { Refusal } from '../../base/errors.ts';
import { asObject } from '../../base/json.ts';
import { sortTopologically } from '../../planning/graph.ts';
import { dependenciesOf } from '../../planning/issue.ts';
import { appendItems, firstFreeNumber, type Work } from '../../planning/queue/append.ts';
import { hasUndeliveredWork, integrationOf } from '../../planning/queue/claims.ts';
import { formQueues } from '../../planning/queue/formation.ts';
import { type Item, isLive, isUnfinished, type Queue, toQueue } from '../../planning/queue/queue.ts';
import { footprintOf } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { currentBlockers, noteBlockers } from '../thread/blockers.ts';
import { type DependencyCheck, kindsIn, type Selection, selectCandidates } from './candidates.ts';
import { saveQueues } from './form.ts';
import { refuseWhileExecuting, requireLive, setQueued } from './manage.ts';
import { dependencyCheck } from './reach.ts';
import { withTrueFootprints } from './view.ts';

interface AddOptions {
  /** Default: the current queue, or a new one if none is live. */
  queue?: string;
  new?: boolean;
  dryRun?: boolean;
}

export interface Added {
  queue_id: string | null;
  created: boolean;
  added: { item_id: string; issue_id: string; depends_on: string[]; needs: string[] }[];
  /** Issues that were waiting or under way in this queue before. */
  already_queued: string[];
  left_out: Selection['leftOut'];
  warnings: string[];
}

export async function addToQueue(project: Project, names: readonly string[], options: AddOptions = {}): Promise<Added> {
  const [blockers, target] = await Promise.all([
    currentBlockers(project, names),
    project.store.read((tables) => targetOf(tables, options)?.id),
  ]);
  const isUsable = await dependencyCheck(project, names, target);
  const result = await project.store.write((tables) => {
    noteBlockers(tables, blockers);
    return addIssues(project, tables, names, options, isUsable);
  }, options);
  result.warnings.forEach(project.warn);
  return result;
}

function targetOf(tables: Tables, options: AddOptions): Queue | undefined {
  const chosen = options.queue ? requireLive(tables, options.queue) : options.new ? undefined : tables.queues.current();
  return chosen && isLive(chosen) ? chosen : undefined;
}

function addIssues(
  project: Project,
  tables: Tables,
  names: readonly string[],
  options: AddOptions,
  isUsable: DependencyCheck,
): Added {
  const { issues, queues } = tables;
  const target = targetOf(tables, options);
  const outstanding = target?.items.filter(({ status }) => status !== 'completed') ?? [];
  const wanted = new Set(names.map((name) => issues.require(name).id));
  const present = outstanding.filter(
    (item) =>
      wanted.has(item.issueId) &&
      (isUnfinished(item) || item.solutionId === issues.byId(item.issueId)?.boundSolutionId),
  );
  for (const { issueId } of present) wanted.delete(issueId);
  const stuck = present
    .filter((item) => !isUnfinished(item))
    .map(({ issueId, id, status }) => ({
      issue_id: issueId,
      reason: `it is ${status} in this queue as ${id}, so retry it or plan it anew`,
    }));

  const check: DependencyCheck = (dependency) =>
    outstanding.some(({ issueId }) => issueId === dependency.id) ? undefined : isUsable(dependency);
  const { candidates, leftOut, warnings } = selectCandidates(tables, project, [...wanted], check);
  const [content] = formQueues(candidates, kindsIn(project));
  let queue = target;
  if (content && target) queue = append(project, tables, target, toQueue({ ...content }, 'new')).queue;
  else if (content) queue = queues.require(saveQueues(project, tables, [content])[0]?.queue_id ?? '');
  return {
    queue_id: queue?.id ?? null,
    created: queue?.id !== target?.id,
    added: (queue?.items.slice(target?.items.length) ?? []).map((item) => ({
      item_id: item.id,
      issue_id: item.issueId,
      depends_on: item.dependsOn,
      needs: item.needs,
    })),
    already_queued: present.filter(isUnfinished).map(({ issueId }) => issueId),
    left_out: [...stuck, ...leftOut],
    warnings: [...stuck.map(({ issue_id, reason }) => `${issue_id} is left out: ${reason}.`), ...warnings],
  };
}

/** CCW's shape. */
export interface Merged {
  success: true;
  sourceQueueId: string;
  targetQueueId: string;
  itemsMerged: number;
  skippedDuplicates: number;
  totalItems: number;
}

export function mergeQueues(project: Project, tables: Tables, sourceId: string, targetId: string): Merged {
  const { queues, now } = tables;
  const [source, target] = [requireLive(tables, sourceId), requireLive(tables, targetId)];
  if (source.id === target.id)
    throw new Refusal(`${source.id} cannot be merged into itself.`, { next: 'Name another queue with --queue.' });
  refuseWhileExecuting(source, 'Its worker knows it by that id, so let it finish first.');

  if (hasUndeliveredWork(integrationOf(source))) {
    throw new Refusal(`Items of ${source.id} have landed on a branch that ${target.id} does not build on.`, {
      next: `Deliver them first with: pathways queue finish ${source.id} --partial`,
    });
  }

  const workKey = ({ issueId, solutionId, taskId }: Item): string => JSON.stringify([issueId, solutionId, taskId]);
  const known = new Map(target.items.map((item) => [workKey(item), item.id]));
  const twinOf = (item: Item): string | undefined => known.get(workKey(item));
  const { queue, count } = append(project, tables, target, withTrueFootprints(project, tables, source), twinOf);
  const _metadata = { ...asObject(source.record._metadata), merged_into: target.id, merged_at: now };
  queues.save(source.id, { ...source.record, status: 'archived', _metadata });
  queues.deactivate(source.id);
  return {
    success: true,
    sourceQueueId: source.id,
    targetQueueId: target.id,
    itemsMerged: count,
    skippedDuplicates: source.items.length - count,
    totalItems: queue.items.length,
  };
}

/** Moves the items of `source` to the end of `target`, except those that have a twin there. */
function append(
  project: Project,
  tables: Tables,
  target: Queue,
  source: Queue,
  twinOf: (item: Item) => string | undefined = () => undefined,
): { queue: Queue; count: number } {
  const { issues, solutions, queues } = tables;
  const arrivals = renumbered(source, firstFreeNumber(target), twinOf);
  const workOf = ({ issueId, solutionId, taskId }: Item): Work => {
    const issue = issues.byId(issueId);
    const tasks = solutions.find(issueId, solutionId)?.tasks.filter(({ id }) => !taskId || id === taskId) ?? [];
    return {
      dependsOn: issue ? dependenciesOf(issue).map((name) => issues.find(name)?.id ?? name) : [],
      footprint: footprintOf({ tasks }, project.root),
    };
  };
  const record = appendItems(withTrueFootprints(project, tables, target), arrivals, workOf, kindsIn(project));
  const waiting = arrivals.filter(isUnfinished);
  const reopens = waiting.length > 0 && (target.status === 'completed' || target.status === 'failed');
  const queue = queues.save(target.id, reopens ? { ...record, status: 'active', completed_at: undefined } : record);
  if (reopens) queues.updateEntry(target.id, { completed_at: undefined });
  if (waiting.length > 0 && !queues.activeIds().includes(target.id))
    queues.activate([...queues.activeIds(), target.id]);
  setQueued(
    tables,
    waiting.map(({ issueId }) => issueId),
  );
  return { queue, count: arrivals.length };
}

/** The items in the order that they run, under new ids, with every edge following suit. */
function renumbered(source: Queue, firstNumber: number, twinOf: (item: Item) => string | undefined): Item[] {
  const byId = new Map(source.items.map((item) => [item.id, item]));
  const { order, stuck } = sortTopologically(
    source.items.toSorted((a, b) => a.order - b.order),
    ({ dependsOn }) => dependsOn.flatMap((id) => byId.get(id) ?? []),
  );
  const moving = [...order, ...stuck].filter((item) => !twinOf(item));
  const newIds = new Map(moving.map((item, index) => [item, `S-${firstNumber + index}`]));
  const rename = (id: string): string => {
    const item = byId.get(id);
    // An id that names nothing must not come to name a stranger.
    return (item && (newIds.get(item) ?? twinOf(item))) ?? `${source.id}:${id}`;
  };
  // The source's groups stay behind, so the order of a sequential one becomes edges.
  const lastInGroup = new Map<unknown, string>();
  return moving.map((item) => {
    const group = source.groups.find(({ isSequential, itemIds }) => isSequential && itemIds.includes(item.id));
    const previous = group && lastInGroup.get(group);
    lastInGroup.set(group, item.id);
    return {
      ...item,
      id: newIds.get(item) ?? item.id,
      dependsOn: [...item.dependsOn, ...(previous ? [previous] : [])].map(rename),
      needs: item.needs.map(rename),
      record: { ...item.record, id: undefined, dependencies: undefined },
    };
  });
}
