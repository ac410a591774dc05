import { createHash, randomUUID } from 'node:crypto';
import { asRefusal } from '../base/errors.ts';
import { asText } from '../base/json.ts';
import { sameButForCase } from '../base/text.ts';
import type { GitHub } from '../github/client/connect.ts';
import { addComment, findCommentByKey, type Comment as GitHubComment, updateComment } from '../github/comments.ts';
import {
  assign,
  closeIssue,
  createIssue,
  earlierBodies,
  type Issue,
  type IssueText,
  readIssue,
  readIssueBody,
  updateIssue,
} from '../github/issues.ts';
import { addSubIssue, readFamily } from '../github/relations.ts';
import { accessOf, nextNumber, readRepository } from '../github/repository.ts';
import { bodyToSend, MAX_BODY_BYTES } from '../github/text.ts';
import { typeOfLabels } from '../planning/work-type.ts';
import type { Settings } from '../settings/settings.ts';
import type { Store, Tables } from '../store/store.ts';
import { StatusLabels } from './labels.ts';
import type { Comment, Draft, Family, Revision, Text, Thread, Tracker, WorkStatus } from './tracker.ts';

interface Surroundings {
  readonly store: Store;
  readonly settings: Settings;
  warn(message: string): void;
}

const MAX_MERGES = 3;

const toComment = ({ body, url, author, editor }: GitHubComment): Comment => ({ body, url, link: url, author, editor });

export class GitHubTracker implements Tracker {
  readonly key: string;
  readonly prefix: string;
  readonly maxBodyBytes = MAX_BODY_BYTES;
  readonly #github: GitHub;
  readonly #around: Surroundings;
  readonly #labels: StatusLabels;

  constructor(github: GitHub, prefix: string, around: Surroundings) {
    this.key = github.slug;
    this.prefix = prefix;
    this.#github = github;
    this.#around = around;
    this.#labels = new StatusLabels(github, around.settings.labels, around.warn);
  }

  nextNumber(): Promise<number> {
    return nextNumber(this.#github);
  }

  async open(
    { title, body, tags, type, parent, source }: Draft,
    record: (tables: Tables, thread: Thread) => void,
  ): Promise<Thread> {
    const { store, settings } = this.#around;
    const labels = await this.#labels.forNewIssue(type ?? typeOfLabels(tags, settings.labels.types));
    // The key is stored before the issue is asked for, so a run that dies in between leaves the means to find it.
    const pending = `pending/${createHash('sha256')
      .update(`${this.key}\n${source ?? title}`)
      .digest('hex')
      .slice(0, 16)}.json`;
    const key = await store.write(({ files }) => {
      const kept = asText(files.object(pending)?.key) ?? randomUUID();
      files.putObject(pending, { key: kept, repository: this.key, title });
      return kept;
    });
    const thread = this.#toThread({ ...(await createIssue(this.#github, { title, body, labels, key })), comments: [] });
    if (parent) await this.adopt(parent, thread.pid.number);
    await store.write((tables) => {
      record(tables, { ...thread, labels: thread.labels.filter((label) => !this.#labels.statusOf([label])) });
      tables.files.delete(pending);
    });
    return thread;
  }

  async read(number: number): Promise<Thread> {
    return this.#toThread(await readIssue(this.#github, number));
  }

  async comment(number: number, compose: (thread: Thread) => string): Promise<Comment> {
    const issue = await readIssue(this.#github, number);
    return toComment(await addComment(this.#github, issue.id, compose(this.#toThread(issue))));
  }

  async note(number: number, key: string, compose: (current?: string) => string): Promise<Comment> {
    const issue = await readIssue(this.#github, number);
    const existing = findCommentByKey(issue.comments, key);
    const body = compose(existing?.body);
    if (!existing) return toComment(await addComment(this.#github, issue.id, body, key, bodyToSend));
    if (body !== existing.body) await updateComment(this.#github, existing, body);
    return toComment({ ...existing, body });
  }

  /** GitHub has no conditional write. So the body is read just before, and its history checked just after. */
  async edit(number: number, revise: (text: Text) => Revision): Promise<Text> {
    let stored = await readIssueBody(this.#github, number);
    let basis: Text = stored;
    for (let merges = 0; ; merges++) {
      const { title, body = basis.body } = await this.#reviseOrRestore(stored, basis, revise);
      const revision = {
        title: title === stored.title ? undefined : title,
        body: body === stored.body ? undefined : body,
      };
      if (revision.title !== undefined || revision.body !== undefined)
        await updateIssue(this.#github, stored, revision);
      const overwritten = revision.body === undefined ? undefined : await this.#overwrittenBy(body, stored);
      if (overwritten === undefined) return basis;
      if (merges === MAX_MERGES) {
        this.#around.warn(
          `Someone keeps editing #${number}, and their last edit was overwritten. It is in the issue's edit history.`,
        );
        return basis;
      }
      stored = { ...stored, title: title ?? stored.title, body };
      basis = { title: stored.title, body: overwritten };
    }
  }

  /** If the revision is refused on a body that we overwrote, that body is put back. */
  async #reviseOrRestore(stored: IssueText, basis: Text, revise: (text: Text) => Revision): Promise<Revision> {
    try {
      return revise(basis);
    } catch (error) {
      if (basis.body !== stored.body) await updateIssue(this.#github, stored, { body: basis.body });
      throw asRefusal(error);
    }
  }

  /** The body that someone saved between our read and our write, if anyone did. */
  async #overwrittenBy(written: string, read: IssueText): Promise<string | undefined> {
    const same = (a: string, b: string): boolean => a.trimEnd() === b.trimEnd();
    const [latest, previous] = await earlierBodies(this.#github, read.number);
    return latest && previous && same(latest.body, written) && !same(previous.body, read.body)
      ? previous.body
      : undefined;
  }

  async canWrite(login: string): Promise<boolean> {
    const { viewer, viewerPermission } = await readRepository(this.#github);
    // An app's token has no permission level, and is trusted with its own words.
    if (login === viewer.login) return viewerPermission !== 'READ' && viewerPermission !== 'TRIAGE';
    const access = await accessOf(this.#github, login);
    if (access === 'unreadable')
      this.#around.warn(`This token cannot tell whether ${login} has write access, so they count as having none.`);
    return access === 'write';
  }

  async viewer(): Promise<string> {
    return (await readRepository(this.#github)).viewer.login;
  }

  async assignToViewer(number: number): Promise<void> {
    await assign(this.#github, (await readIssueBody(this.#github, number)).id);
  }

  async setStatus(number: number, status: WorkStatus, type?: string): Promise<boolean> {
    return this.#labels.apply(await readIssue(this.#github, number), status, type);
  }

  async close(number: number, status: 'done' | 'abandoned'): Promise<void> {
    const issue = await readIssue(this.#github, number);
    await this.#labels.apply(issue, status);
    if (issue.state === 'open')
      await closeIssue(this.#github, issue.id, status === 'done' ? 'completed' : 'not_planned');
  }

  async adopt(parent: number, child: number): Promise<void> {
    if ((await addSubIssue(this.#github, parent, child)) === 'linked') return;
    this.#around.warn(`${this.#github.host} has no sub-issues, so #${child} is not linked to #${parent}.`);
  }

  async familyOf(number: number): Promise<Family | undefined> {
    const family = await readFamily(this.#github, number);
    // After a rename, GitHub's name for the repository is no longer the remote's.
    const { slug } = await readRepository(this.#github);
    const isHere = ({ repository }: { repository: string }): boolean => sameButForCase(repository, slug);
    if (!family || !isHere(family.parent)) return undefined;
    const siblings = family.subIssues.filter((sibling) => !(isHere(sibling) && sibling.number === number));
    return {
      parent: family.parent.number,
      isParentOpen: family.parent.state === 'open',
      openSiblings: siblings.filter(({ state }) => state === 'open').length,
    };
  }

  #toThread({ number, url, title, body, author, state, labels, assignees, comments }: Issue): Thread {
    const pid = { prefix: this.prefix, number };
    return {
      pid,
      url,
      title,
      body,
      author,
      labels,
      assignees,
      isOpen: state === 'open',
      status: this.#labels.statusOf(labels),
      comments: comments.map(toComment),
    };
  }
}
