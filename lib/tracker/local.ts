import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { highest, unique } from '../base/collections.ts';
import { Refusal } from '../base/errors.ts';
import { asObject, asText, type JsonObject } from '../base/json.ts';
import { formatPid, parsePid } from '../documents/names/pid.ts';
import { MAX_INPUT_BYTES } from '../files/read.ts';
import type { Store, Tables } from '../store/store.ts';
import type { Comment, Draft, Family, Revision, Text, Thread, Tracker, WorkStatus } from './tracker.ts';

const OWNER = 'the local user';

/** Keeps each thread as Markdown files in the store, and its title and state in the issue's record. */
export class LocalTracker implements Tracker {
  readonly key = 'local';
  readonly prefix: string;
  readonly maxBodyBytes = MAX_INPUT_BYTES;
  readonly #store: Store;
  readonly #highestInGit: () => Promise<number>;

  /** `highestInGit` gives the highest number that an ADR or a branch has, which a fresh clone's store would not know. */
  constructor(store: Store, prefix: string, highestInGit: () => Promise<number>) {
    this.prefix = prefix;
    this.#store = store;
    this.#highestInGit = highestInGit;
  }

  async nextNumber(): Promise<number> {
    const floor = await this.#highestInGit();
    return this.#store.read((tables) => this.#numberAbove(tables, floor));
  }

  async open(
    { title, body, tags, type, parent }: Draft,
    record: (tables: Tables, thread: Thread) => void,
  ): Promise<Thread> {
    const floor = await this.#highestInGit();
    return this.#store.write((tables) => {
      const number = this.#numberAbove(tables, floor);
      const labels = unique([...tags, ...(type ? [type] : [])]);
      const pid = { prefix: this.prefix, number };
      const thread: Thread = {
        pid,
        url: this.#urlOf(number, 'body.md'),
        title,
        body,
        labels,
        isOpen: true,
        comments: [],
        assignees: [],
        status: 'planning',
        author: OWNER,
      };
      tables.files.put(this.#fileOf(number, 'body.md'), body);
      record(tables, thread);
      if (parent)
        tables.issues.update(tables.issues.require(formatPid(pid)).id, { parent: `${this.prefix}-${parent}` });
      return thread;
    });
  }

  read(number: number): Promise<Thread> {
    return this.#store.read((tables) => this.#thread(tables, number));
  }

  comment(number: number, compose: (thread: Thread) => string): Promise<Comment> {
    return this.#store.write((tables) => {
      const body = compose(this.#thread(tables, number));
      const name = `comment-${highest(this.#numbered(tables, number, 'comment')) + 1}.md`;
      tables.files.put(this.#fileOf(number, name), body);
      return this.#comment(number, name, body);
    });
  }

  edit(number: number, revise: (text: Text) => Revision): Promise<Text> {
    return this.#store.write((tables) => {
      const thread = this.#thread(tables, number);
      const { title = thread.title, body = thread.body } = revise(thread);
      if (body !== thread.body) {
        // GitHub keeps the history of a body, and so do we.
        tables.files.put(
          this.#fileOf(number, `earlier-body-${highest(this.#numbered(tables, number, 'earlier-body')) + 1}.md`),
          thread.body,
        );
        tables.files.put(this.#fileOf(number, 'body.md'), body);
      }
      if (title !== thread.title) tables.issues.update(tables.issues.require(formatPid(thread.pid)).id, { title });
      return thread;
    });
  }

  async canWrite(): Promise<boolean> {
    return true;
  }

  async viewer(): Promise<string> {
    return OWNER;
  }

  async assignToViewer(): Promise<void> {
    // The one user of a local tracker has every issue already.
  }

  note(number: number, key: string, compose: (current?: string) => string): Promise<Comment> {
    return this.#store.write((tables) => {
      const { record } = tables.issues.require(formatPid(this.#thread(tables, number).pid));
      const notes = asObject(record.thread_notes);
      const name = asText(notes[key]) ?? `comment-${highest(this.#numbered(tables, number, 'comment')) + 1}.md`;
      const body = compose(tables.files.text(this.#fileOf(number, name)));
      tables.files.put(this.#fileOf(number, name), body);
      if (!notes[key]) tables.issues.update(record.id, { thread_notes: { ...notes, [key]: name } });
      return this.#comment(number, name, body);
    });
  }

  async setStatus(number: number, status: WorkStatus): Promise<boolean> {
    await this.#change(number, { work_status: status });
    return true;
  }

  close(number: number, status: 'done' | 'abandoned'): Promise<void> {
    return this.#change(number, { work_status: status, status: 'completed' });
  }

  adopt(parent: number, child: number): Promise<void> {
    return this.#change(child, { parent: `${this.prefix}-${parent}` });
  }

  familyOf(number: number): Promise<Family | undefined> {
    return this.#store.read(({ issues }) => {
      const parent = issues.byPid(asText(issues.byPid(`${this.prefix}-${number}`)?.record.parent) ?? '');
      const pid = parsePid(parent?.pid ?? '');
      const others = issues
        .all()
        .filter((issue) => issue.record.parent === parent?.pid && issue.pid !== `${this.prefix}-${number}`);
      return (
        pid && {
          parent: pid.number,
          isParentOpen: parent?.stage !== 'completed',
          openSiblings: others.filter(({ stage }) => stage !== 'completed').length,
        }
      );
    });
  }

  async #change(number: number, changes: JsonObject): Promise<void> {
    await this.#store.write(({ issues }) => {
      const { id, record } = issues.require(`${this.prefix}-${number}`);
      if (Object.entries(changes).some(([key, value]) => record[key] !== value)) issues.update(id, changes);
    });
  }

  #thread(tables: Tables, number: number): Thread {
    const pid = { prefix: this.prefix, number };
    const issue = tables.issues.byPid(formatPid(pid));
    const body = tables.files.text(this.#fileOf(number, 'body.md'));
    const namesakes = tables.issues.open().filter((other) => other.pid === formatPid(pid));
    if (
      unique(namesakes.map(({ title }) => title)).length > 1 &&
      unique(namesakes.map(({ record }) => record.created_at)).length > 1
    )
      throw new Refusal(
        `${formatPid(pid)} names several issues, as when two clones of a committed store each mint one.`,
        {
          items: namesakes.map(({ title }) => title),
          next: 'Keep one, and mint the others again. See their lines with: pathways doctor',
        },
      );
    if (!issue && body === undefined) {
      throw new Refusal(`There is no issue ${formatPid(pid)} in this clone's local tracker.`, {
        next: 'List the issues with: pathways issue list',
      });
    }
    const comments = this.#numbered(tables, number, 'comment')
      .map((position) => `comment-${position}.md`)
      .map((name) => this.#comment(number, name, tables.files.text(this.#fileOf(number, name)) ?? ''));
    return {
      pid,
      url: this.#urlOf(number, 'body.md'),
      title: issue?.title ?? formatPid(pid),
      body: body ?? issue?.description ?? '',
      isOpen: issue?.stage !== 'completed',
      labels: issue?.tags ?? [],
      assignees: [OWNER],
      status: (asText(issue?.record.work_status) ?? 'planning') as WorkStatus,
      comments,
      author: OWNER,
    };
  }

  #comment(number: number, name: string, body: string): Comment {
    return { body, url: this.#urlOf(number, name), link: name, author: OWNER };
  }

  #numberAbove({ issues, files }: Tables, floor: number): number {
    const pids = [...issues.usedIds(), ...files.list('threads')].flatMap((id) => parsePid(id.toUpperCase()) ?? []);
    return (
      highest(
        pids.filter(({ prefix }) => prefix === this.prefix).map(({ number }) => number),
        floor,
      ) + 1
    );
  }

  #numbered({ files }: Tables, number: number, stem: string): number[] {
    const pattern = new RegExp(`^${stem}-(\\d+)\\.md$`);
    return files
      .list(`threads/${this.prefix}-${number}`)
      .flatMap((name) => pattern.exec(name)?.[1] ?? [])
      .map(Number)
      .sort((a, b) => a - b);
  }

  #fileOf(number: number, name: string): string {
    return `threads/${this.prefix}-${number}/${name}`;
  }

  #urlOf(number: number, name: string): string {
    return pathToFileURL(path.join(this.#store.folder, this.#fileOf(number, name))).href;
  }
}
