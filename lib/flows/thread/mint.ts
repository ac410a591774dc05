import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import type { JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import type { Issue } from '../../planning/issue.ts';
import { firstBody } from '../../planning/issue-body.ts';
import { checkType } from '../../planning/work-type.ts';
import type { Tables } from '../../store/store.ts';
import { readTemplate } from '../../system/install.ts';
import type { Draft, Thread, Tracker } from '../../tracker/tracker.ts';
import { newIssueRecord } from '../backlog/issues.ts';
import type { Project } from '../project.ts';
import { defaultTracker, namesAnIssue, recordNamed, resolveTarget } from './trackers.ts';

export interface MintOptions {
  body?: string;
  type?: string;
  /** Further keys for its record in the store. */
  fields?: JsonObject;
  dryRun: boolean;
}

export interface Minted {
  tracker: Tracker;
  /** In a dry run, the thread as it would be. */
  thread: Thread;
  /** The id of its record in the store. */
  id: string;
  isNew: boolean;
}

const MAX_TITLE_LENGTH = 240;

export function checkTitle(typed: string): string {
  const title = oneLine(typed);
  if (!title) throw new Refusal('The title is empty.', { next: 'Give the issue a title of a few words.' });
  if (title.length <= MAX_TITLE_LENGTH) return title;
  throw new Refusal(`The title has ${title.length} characters, and may have ${MAX_TITLE_LENGTH}.`, {
    next: 'Shorten it, and put the rest in --body.',
  });
}

/** Opens an issue for a title or for a record in the store. A record that has a PID already keeps it. */
export async function mint(project: Project, subject: string, options: MintOptions): Promise<Minted> {
  const record = await recordNamed(project, subject);
  if (!record && /^(?:ISS|GH)-\d[\w-]*$/i.test(subject.trim()))
    await project.store.read(({ issues }) => issues.require(subject));
  if (!record?.pid) return mintTitle(project, record?.title ?? subject, options, record);
  if (options.body)
    project.warn(
      `${record.pid} is open already, so its body stays. Change it with: pathways issue edit ${record.pid} --body-file F`,
    );
  return openExisting(project, record.id);
}

/** A title that an open issue has already means that issue, so that running a flow again opens no second one. */
export async function findOrMint(project: Project, subject: string, options: MintOptions): Promise<Minted> {
  if (await recordNamed(project, subject)) return mint(project, subject, options);
  const namesake = await project.store.read(({ issues }) =>
    issues.open().findLast(({ pid, title }) => pid && title === oneLine(subject)),
  );
  if (namesake) return openExisting(project, namesake.id);
  return namesAnIssue(project, subject) ? openExisting(project, subject) : mint(project, subject, options);
}

export async function mintTitle(
  project: Project,
  typed: string,
  options: MintOptions,
  record?: Issue,
): Promise<Minted> {
  const tracker = await defaultTracker(project);
  const title = checkTitle(typed);
  const type = checkType(options.type);
  const labels = unique([...(record?.tags ?? []), ...(type ? [type] : [])]);
  const draft: Draft = {
    title,
    labels,
    body: options.body?.trim() ? options.body : firstBody(readTemplate('issue-body.md'), title, record),
  };
  try {
    const thread = options.dryRun
      ? await preview(tracker, draft)
      : await tracker.open(draft, (tables, opened) => link(tables, opened, options.fields, record));
    return { tracker, thread, id: record?.id ?? formatPid(thread.pid), isNew: true };
  } catch (error) {
    if (error instanceof MintedMeanwhile && record) return openExisting(project, record.id);
    throw error;
  }
}

class MintedMeanwhile extends Error {}

export async function openExisting(project: Project, name: string): Promise<Minted> {
  const { tracker, pid } = await resolveTarget(project, name);
  const id = await project.store.read(({ issues }) => issues.byPid(formatPid(pid))?.id);
  return { tracker, thread: await tracker.read(pid.number), id: id ?? formatPid(pid), isNew: false };
}

async function preview(tracker: Tracker, draft: Draft): Promise<Thread> {
  return {
    ...draft,
    pid: { prefix: tracker.prefix, number: await tracker.nextNumber() },
    url: '',
    isOpen: true,
    comments: [],
    author: '',
    isTrusted: true,
  };
}

function link(tables: Tables, { pid, title, body, labels }: Thread, fields?: JsonObject, record?: Issue): void {
  const current = record && tables.issues.require(record.id);
  if (current?.pid) throw new MintedMeanwhile();
  const minted = { ...fields, pid: formatPid(pid), ...(labels.length > 0 ? { tags: labels } : {}) };
  if (current) tables.issues.update(current.id, minted);
  else tables.issues.add(newIssueRecord({ id: minted.pid, ...minted, title, context: body }, tables.now));
}
