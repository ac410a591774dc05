import { highest } from '../base/collections.ts';
import { decodeAs } from '../base/encoding.ts';
import { Refusal } from '../base/errors.ts';
import { asObject, asText, type JsonObject, tryParseJson } from '../base/json.ts';
import { didYouMean } from '../base/suggest.ts';
import { parsePlainReference } from '../documents/names/reference.ts';
import { type Issue, isIssueRecord, stageOf, toIssue } from '../planning/issue.ts';
import type { StoreFiles } from './files.ts';
import { RecordFile, type StoredRecord } from './record-file.ts';

export const OPEN_FILE = 'issues.jsonl';
export const HISTORY_FILE = 'issue-history.jsonl';

const STAGE_STAMPS: Record<string, string> = { planned: 'planned_at', queued: 'queued_at', completed: 'completed_at' };

/** One of the two issue files, read when it is first needed. */
class Shelf {
  readonly file: RecordFile;
  readonly byId = new Map<string, Issue>();

  constructor(files: StoreFiles, name: string) {
    this.file = new RecordFile(files, name);
    for (const record of this.file.records.filter(isIssueRecord)) this.byId.set(record.id, toIssue(record));
  }

  /** Two lines can share an id. The later one answers to it, and both are listed. */
  get issues(): Issue[] {
    return this.file.records.filter(isIssueRecord).map((record) => {
      const known = this.byId.get(record.id);
      return known?.record === record ? known : toIssue(record);
    });
  }
}

export class IssueTable {
  readonly #files: StoreFiles;
  readonly #now: string;
  #openShelf?: Shelf;
  #historyShelf?: Shelf;

  constructor(files: StoreFiles, now: string) {
    this.#files = files;
    this.#now = now;
  }

  get #open(): Shelf {
    this.#openShelf ??= new Shelf(this.#files, OPEN_FILE);
    return this.#openShelf;
  }

  get #history(): Shelf {
    this.#historyShelf ??= new Shelf(this.#files, HISTORY_FILE);
    return this.#historyShelf;
  }

  open(): Issue[] {
    return this.#open.issues;
  }

  history(): Issue[] {
    return this.#history.issues;
  }

  all(): Issue[] {
    return [...this.open(), ...this.history()];
  }

  byId(id: string): Issue | undefined {
    return this.#open.byId.get(id) ?? this.#history.byId.get(id);
  }

  /** For showing thousands of titles. It keeps none of the records, and leaves anything unusual to `byId`. */
  titleFinder(): (id: string) => string {
    const titles = new Map<unknown, string | undefined>();
    for (const line of decodeAs(this.#files.bytes(OPEN_FILE) ?? Buffer.alloc(0), 'utf8').split('\n')) {
      const { id, title } = asObject(line && tryParseJson(line));
      titles.set(id, asText(title));
    }
    return (id) => titles.get(id) ?? this.byId(id)?.title ?? '';
  }

  byPid(pid: string): Issue | undefined {
    return this.open().find((issue) => issue.pid === pid) ?? this.history().find((issue) => issue.pid === pid);
  }

  /** Takes an id in any case, a PID, or a tracker's number or URL. */
  find(name: string): Issue | undefined {
    const exact = this.byId(name) ?? this.all().find(({ id }) => id.toLowerCase() === name.trim().toLowerCase());
    const reference = exact ? undefined : parsePlainReference(name);
    if (!reference) return exact;
    const { prefix, number, repo } = reference;
    const matches = this.all().filter(({ id, pid, url }) => {
      if (prefix) return pid === `${prefix}-${number}`;
      if (repo) return url?.toLowerCase().endsWith(`/${repo.toLowerCase()}/issues/${number}`);
      return pid?.endsWith(`-${number}`) || id === `GH-${number}`;
    });
    if (new Set(matches.map(({ id }) => id)).size <= 1) return matches[0];
    throw new Refusal(`${name} fits several issues.`, {
      items: matches.map(({ id, title }) => `${id}  ${title}`),
      next: 'Name one by its id.',
    });
  }

  require(name: string): Issue {
    const issue = this.find(name);
    if (issue) return issue;
    const ids = this.all().map(({ id }) => id);
    throw new Refusal(`There is no issue ${name}.${didYouMean(name, ids)}`, {
      next: 'List them with: pathways issue list',
    });
  }

  namedOrPlanned(names?: readonly string[]): Issue[] {
    return names?.map((name) => this.require(name)) ?? this.open().filter(({ stage }) => stage === 'planned');
  }

  /** Every id that was ever given out, as far as any trace of it is left: damaged lines and solution files count. */
  usedIds(): string[] {
    const shelves = [this.#open, this.#history];
    const inRecords = shelves.flatMap(({ file }) =>
      file.records.flatMap(({ id, pid, issue_id }) => [id, pid, issue_id]),
    );
    const inDamage = shelves.flatMap(({ file }) =>
      file.damagedLines.flatMap((raw) => raw.match(/[\w.]+(?:-[\w.]+)+/g) ?? []),
    );
    const inSolutions = this.#files.list('solutions').map((name) => name.replace(/\.jsonl$/, ''));
    return [...inRecords, ...inDamage, ...inSolutions].filter((id) => typeof id === 'string');
  }

  nextId(): string {
    const start = `ISS-${this.#now.slice(0, 10).replaceAll('-', '')}-`;
    const numbers = this.usedIds()
      .filter((id) => id.toUpperCase().startsWith(start))
      .map((id) => Number.parseInt(id.slice(start.length), 10))
      .filter((number) => Number.isSafeInteger(number + 1));
    return `${start}${String(highest(numbers) + 1).padStart(3, '0')}`;
  }

  add(record: StoredRecord): Issue {
    const issue = toIssue(record);
    const shelf = issue.stage === 'completed' ? this.#history : this.#open;
    shelf.file.add(record);
    shelf.byId.set(issue.id, issue);
    return issue;
  }

  /** Sets keys of a record; `undefined` removes one. Completing an issue moves it to history, and reopening moves it back. */
  update(id: string, changes: JsonObject): Issue {
    const from = this.#open.byId.has(id) ? this.#open : this.#history;
    const old = from.byId.get(id) ?? this.require(id);
    const stage = typeof changes.status === 'string' ? stageOf(changes.status) : undefined;
    const stamp = stage && stage !== old.stage ? STAGE_STAMPS[stage] : undefined;
    const record: StoredRecord = {
      ...old.record,
      ...(stamp ? { [stamp]: this.#now } : {}),
      ...changes,
      updated_at: this.#now,
    };
    if (stage && stage !== 'completed' && old.stage === 'completed') record.completed_at = undefined;

    const to = !stage ? from : stage === 'completed' ? this.#history : this.#open;
    if (to === from) from.file.replace(old.record, record);
    else from.file.move(old.record, record, to.file);
    const issue = toIssue(record);
    from.byId.delete(id);
    to.byId.set(id, issue);
    return issue;
  }
}
