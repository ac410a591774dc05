import { unique } from '../../base/collections.ts';
import {
  asList,
  asNumber,
  asObject,
  asObjects,
  asText,
  asTexts,
  isObject,
  isText,
  type JsonObject,
} from '../../base/json.ts';

/** One reading of the several shapes that queues are stored in. Changes go to `record`, through the store. */
export interface Queue {
  id: string;
  status: string;
  issueIds: string[];
  items: Item[];
  groups: { id: string; isSequential: boolean; itemIds: string[] }[];
  /** Formed by Pathways, so its edges already cover every overlap. */
  isOurs: boolean;
  /** The key of `record` that holds the items. */
  listKey: string;
  record: JsonObject;
}

export interface Item {
  id: string;
  issueId: string;
  solutionId: string;
  /** Set in queues whose items are single tasks. */
  taskId?: string;
  status: 'pending' | 'executing' | 'completed' | 'failed' | 'blocked';
  order: number;
  group?: string;
  dependsOn: string[];
  /** Those of `dependsOn` that must succeed. The others only go first at a shared file. */
  needs: string[];
  priority: number;
  taskCount: number;
  files: string[];
  /** Those of `files` that it takes turns at: all but what the `shared` setting named when it was queued. */
  exclusive: string[];
  record: JsonObject;
}

const LIST_KEYS = ['solutions', 'items', 'tasks', 'queue'];
const STATUSES = new Set<unknown>(['executing', 'completed', 'failed', 'blocked']);

export function toQueue(record: JsonObject, fallbackId: string): Queue {
  const listKey = LIST_KEYS.find((key) => Array.isArray(record[key])) ?? 'solutions';
  const groups = asObjects(record.execution_groups).map((group) => ({
    id: asText(group.id) ?? '',
    isSequential: group.type === 'sequential',
    itemIds: asTexts(group.solutions ?? group.items ?? group.tasks),
  }));
  const isOurs = asObject(record._metadata).formed_by === 'pathways';
  const items = asObjects(record[listKey]).map(toItem);
  return {
    id: asText(record.id) ?? asText(record.queue_id) ?? fallbackId,
    status: asText(record.status) ?? 'active',
    get issueIds() {
      return unique([...asTexts(record.issue_ids), ...items.map(({ issueId }) => issueId)]);
    },
    items: isOurs ? items : withGroupsSpelledOut(items, groups),
    groups,
    isOurs,
    listKey,
    record,
  };
}

/** Shares the stored list where it can: copies of these are much of what a long queue costs. */
const listIn = (value: unknown): string[] => (Array.isArray(value) && value.every(isText) ? value : asTexts(value));

function toItem(record: JsonObject, index: number): Item {
  const dependsOn = listIn(record.depends_on ?? record.dependencies);
  const files = listIn(record.files_touched);
  return {
    id: asText(record.item_id) ?? asText(record.id) ?? asText(record.queue_id) ?? `S-${index + 1}`,
    issueId: asText(record.issue_id) ?? '',
    solutionId: asText(record.solution_id) ?? '',
    taskId: asText(record.task_id),
    status: STATUSES.has(record.status) ? (record.status as Item['status']) : 'pending',
    order: asNumber(record.execution_order) ?? index + 1,
    group: asText(record.execution_group),
    dependsOn,
    needs: record.needs ? listIn(record.needs) : dependsOn,
    priority: asNumber(record.semantic_priority) ?? asNumber(record.priority) ?? 0.5,
    taskCount: asNumber(record.task_count) ?? 1,
    files,
    exclusive: record.shared_files ? files.filter((file) => !asTexts(record.shared_files).includes(file)) : files,
    record,
  };
}

/** Queues that a model wrote may name a whole group as a dependency. */
function withGroupsSpelledOut(items: Item[], groups: Queue['groups']): Item[] {
  const itemIds = new Set(items.map(({ id }) => id));
  const membersOf = (name: string): string[] =>
    groups.find(({ id }) => id === name)?.itemIds ?? items.filter(({ group }) => group === name).map(({ id }) => id);
  return items.map((item) => {
    const spellOut = (name: string): string[] => {
      const members = itemIds.has(name) ? [] : membersOf(name);
      const own = members.indexOf(item.id);
      return members.length === 0 ? [name] : members.slice(0, own === -1 ? undefined : own);
    };
    return {
      ...item,
      dependsOn: unique(item.dependsOn.flatMap(spellOut)),
      needs: unique(item.needs.flatMap(spellOut)),
    };
  });
}

/** The queue's record with keys set on some of its items, by item id. `undefined` removes a key. */
export function withItemChanges(queue: Queue, changes: ReadonlyMap<string, JsonObject>): JsonObject {
  const changeOf = new Map(
    queue.items.filter(({ id }) => changes.has(id)).map(({ id, record }) => [record, changes.get(id)]),
  );
  const list = asList(queue.record[queue.listKey]).map((entry) =>
    isObject(entry) && changeOf.get(entry) ? { ...entry, ...changeOf.get(entry) } : entry,
  );
  return { ...queue.record, [queue.listKey]: list };
}

/** Brings up to date the counts that CCW keeps beside the items. */
export function recount(queue: Queue, now: string): Queue {
  const counted = (status: Item['status']): number => queue.items.filter((item) => item.status === status).length;
  const _metadata = {
    ...asObject(queue.record._metadata),
    total_tasks: queue.items.length,
    pending_count: counted('pending'),
    executing_count: counted('executing'),
    completed_count: counted('completed'),
    failed_count: counted('failed'),
    updated_at: now,
  };
  return { ...queue, record: { ...queue.record, _metadata } };
}

export const isUnfinished = ({ status }: Item): boolean => status === 'pending' || status === 'executing';

export const isLive = ({ status }: Queue): boolean => status !== 'archived' && status !== 'merged';
