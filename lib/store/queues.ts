import { unique } from '../base/collections.ts';
import { Refusal } from '../base/errors.ts';
import { asNumber, asObjects, asText, asTexts, type JsonObject, prettyJson } from '../base/json.ts';
import { didYouMean } from '../base/suggest.ts';
import { type Queue, recount, toQueue } from '../planning/queue/queue.ts';
import { fileNameFor, type StoreFiles } from './files.ts';

export const INDEX_FILE = 'queues/index.json';
export const EARLIEST_FORMAT_FILE = 'queue.json';
const DELETED_FOLDER = 'deleted';

export const queueFile = (id: string): string => `queues/${fileNameFor(id)}.json`;

const MOST_ITEMS_TO_INDENT = 200;

/** Indenting adds half to what each command must parse, so a long queue of ours gets one line for each item instead. */
const serialise = ({ isOurs, items, record }: Queue): string =>
  isOurs && items.length > MOST_ITEMS_TO_INDENT
    ? `${JSON.stringify(record).replaceAll('{"item_id":', '\n{"item_id":')}\n`
    : prettyJson(record);

export class QueueTable {
  readonly #files: StoreFiles;
  readonly #now: string;
  /** By id, with the file that each came from: other tools do not always name the file after the queue. */
  readonly #loaded = new Map<string, { queue: Queue; file: string }>();
  #hasLoadedAll = false;
  #index?: JsonObject;

  constructor(files: StoreFiles, now: string) {
    this.#files = files;
    this.#now = now;
  }

  /** Newest first. */
  all(): Queue[] {
    if (!this.#hasLoadedAll) {
      const known = new Set([INDEX_FILE, ...[...this.#loaded.values()].map(({ file }) => file)]);
      const names = this.#files.list('queues').filter((name) => name.endsWith('.json'));
      for (const file of [...names.map((name) => `queues/${name}`), EARLIEST_FORMAT_FILE])
        if (!known.has(file)) this.#load(file);
      this.#hasLoadedAll = true;
    }
    const age = ({ id }: Queue): string => id.replace(/\D/g, '').slice(0, 14);
    return [...this.#loaded.values()]
      .map(({ queue }) => queue)
      .sort((a, b) => age(b).localeCompare(age(a)) || a.id.localeCompare(b.id));
  }

  find(id: string): Queue | undefined {
    const file = queueFile(id);
    if (!this.#loaded.has(id) && !this.#hasLoadedAll && file !== INDEX_FILE) this.#load(file);
    return this.#loaded.get(id)?.queue ?? this.all().find((queue) => queue.id === id);
  }

  require(id: string): Queue {
    const queue = this.find(id);
    if (queue) return queue;
    const ids = this.all().map((known) => known.id);
    throw new Refusal(`There is no queue ${id}.${didYouMean(id, ids)}`, {
      next: 'List them with: pathways queue list',
    });
  }

  #load(file: string): void {
    const record = this.#files.object(file);
    const queue = record && toQueue(record, file.replace(/^queues\/|\.json$/g, ''));
    if (queue && !this.#loaded.has(queue.id)) this.#loaded.set(queue.id, { queue, file });
  }

  /** The index as stored. Without a readable one, the queues themselves say which is active. */
  get index(): JsonObject {
    this.#index ??= this.#files.object(INDEX_FILE) ?? {
      active_queue_id: this.all().find(({ status }) => status === 'active')?.id ?? null,
      queues: this.all().map((queue) => this.entryFor(queue)),
    };
    return this.#index;
  }

  /** The queue that verbs act on when none is named. */
  current(): Queue | undefined {
    const id = asText(this.index.active_queue_id);
    return id ? this.find(id) : undefined;
  }

  fileOf(id: string): string {
    return this.#loaded.get(id)?.file ?? queueFile(id);
  }

  /** The current queue first. */
  activeIds(): string[] {
    return unique([...asTexts(this.index.active_queue_id), ...asTexts(this.index.active_queue_ids)]);
  }

  /** The queues that hand out work, in the order that they do. */
  active(): Queue[] {
    const ids = this.activeIds();
    const priorityOf = (id: string): number => asNumber(this.storedEntry(id)?.priority) ?? Number.MAX_SAFE_INTEGER;
    return ids.sort((a, b) => priorityOf(a) - priorityOf(b) || a.localeCompare(b)).flatMap((id) => this.find(id) ?? []);
  }

  storedEntry(id: string): JsonObject | undefined {
    return asObjects(this.index.queues).find((entry) => entry.id === id);
  }

  /** The index entry that the queue's own content calls for. */
  entryFor({ id, status, issueIds, items, record, listKey }: Queue): JsonObject {
    const unit = listKey === 'tasks' ? 'tasks' : 'solutions';
    return {
      id,
      status,
      issue_ids: issueIds,
      [`total_${unit}`]: items.length,
      [`completed_${unit}`]: items.filter((item) => item.status === 'completed').length,
      ...(record.created_at ? { created_at: record.created_at } : {}),
      ...(record.completed_at ? { completed_at: record.completed_at } : {}),
    };
  }

  /** An id from the time. If that second is taken, the next free one is used. */
  nextId(): string {
    const taken = [
      ...this.#files.list('queues'),
      ...this.#files.list(DELETED_FOLDER),
      ...asObjects(this.index.queues).flatMap(({ id }) => asTexts(id)),
    ];
    for (let time = Date.parse(this.#now); ; time += 1000) {
      const id = `QUE-${new Date(time).toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}`;
      if (!taken.some((name) => name.startsWith(id))) return id;
    }
  }

  /** Writes a new or changed queue, and brings its counts and its index entry in step. */
  save(id: string, changed: JsonObject): Queue {
    const file = this.fileOf(id);
    const queue = recount(toQueue(changed, id), this.#now);
    this.updateEntry(id, this.entryFor(queue));
    this.#files.put(file, () => Buffer.from(serialise(queue)));
    this.#loaded.set(id, { queue, file });
    return queue;
  }

  /** Takes a queue out of the store, and returns where its file is kept. */
  remove(id: string): string {
    const [file, copy] = [this.fileOf(id), `${DELETED_FOLDER}/${fileNameFor(id)}.${this.#now.replace(/\D/g, '')}.json`];
    this.removeEntry(id);
    this.#files.put(copy, this.#files.bytes(file) ?? '');
    this.#files.delete(file);
    this.#loaded.delete(id);
    return copy;
  }

  removeEntry(id: string): void {
    this.#changeIndex({ queues: asObjects(this.index.queues).filter((entry) => entry.id !== id) });
  }

  updateEntry(id: string, changes: JsonObject): void {
    const entries = asObjects(this.index.queues);
    const isListed = entries.some((entry) => entry.id === id);
    const queues = isListed
      ? entries.map((entry) => (entry.id === id ? { ...entry, ...changes } : entry))
      : [{ id, ...changes, created_at: changes.created_at ?? this.#now }, ...entries];
    this.#changeIndex({ queues });
  }

  activate(ids: readonly string[]): void {
    const isListed = ids.length > 1 || 'active_queue_ids' in this.index;
    this.#changeIndex({ active_queue_id: ids[0] ?? null, ...(isListed ? { active_queue_ids: ids } : {}) });
  }

  deactivate(id: string): void {
    if (this.activeIds().includes(id)) this.activate(this.activeIds().filter((other) => other !== id));
  }

  #changeIndex(changes: JsonObject): void {
    const changed = { ...this.index, ...changes };
    const damaged = this.#files.isDamaged(INDEX_FILE) && `${INDEX_FILE}.damaged-${this.#now.replace(/\D/g, '')}`;
    if (damaged && !this.#files.bytes(damaged)) this.#files.put(damaged, this.#files.bytes(INDEX_FILE) ?? '');
    this.#index = changed;
    this.#files.putObject(INDEX_FILE, changed);
  }
}
