import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import type { JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { withLock } from '../../files/lock.ts';
import { privatePath } from '../../git/layout.ts';
import type { Issue } from '../../planning/issue.ts';
import { firstBody } from '../../planning/issue-body.ts';
import { checkType } from '../../planning/work-type.ts';
import type { Tables } from '../../store/store.ts';
import { readTemplate } from '../../system/install.ts';
import type { Draft, Thread, Tracker } from '../../tracker/tracker.ts';
import { newIssueRecord } from '../backlog/issues.ts';
import type { Project } from '../project.ts';
import { defaultTracker, isIssueId, namesAnIssue, recordNamed, resolveTarget } from './trackers.ts';

export interface MintOptions {
  body?: string;
  type?: string;
  /** The epic that it is a sub-issue of. */
  parent?: string;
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

/** Opens an issue for a title or for a record in the store. An issue that is open already is never opened again. */
export async function mint(project: Project, subject: string, options: MintOptions): Promise<Minted> {
  const record = await recordNamed(project, subject);
  if (!record && /^(?:ISS|GH)-\d[\w-]*$/i.test(subject.trim()))
    await project.store.read(({ issues }) => issues.require(subject));
  const isMinted = record ? Boolean(record.pid || record.url) : isIssueId(project, subject);
  if (!isMinted) return mintTitle(project, record?.title ?? subject, options, record);
  const existing = await openExisting(project, record?.id ?? subject);
  if (options.body)
    project.warn(
      `${existing.id} is open already, so its body stays. Change it with: pathways issue edit ${existing.id} --body-file F`,
    );
  const parent = await parentIn(project, existing.tracker, options.parent);
  if (parent && !options.dryRun) await existing.tracker.adopt(parent, existing.thread.pid.number);
  return existing;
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
  if (tracker.key !== 'local') await (await import('../remotes.ts')).refuseStrangersRepository(project, tracker.key);
  const body = options.body?.trim() ? options.body : firstBody(readTemplate('issue-body.md'), title, record);
  const draft: Draft = { title, body, tags: record?.tags ?? [], type: checkType(options.type), source: record?.id };
  const parent = await parentIn(project, tracker, options.parent);
  const minted = (thread: Thread): Minted => ({
    tracker,
    thread,
    id: record?.id ?? formatPid(thread.pid),
    isNew: true,
  });
  if (options.dryRun) return minted(await preview(tracker, draft));

  const open = async (): Promise<Minted> => {
    if (record && (await recordNamed(project, record.id))?.pid) return openExisting(project, record.id);
    const thread = await tracker.open({ ...draft, parent }, (tables, opened) =>
      link(tables, opened, options.fields, record),
    );
    return minted(thread);
  };
  // Two runs on one record must not both find it unminted.
  return record ? withLock(privatePath(project.layout, 'mint.lock'), open) : open();
}

/** The parent is read first, so that a wrong name is refused before anything is opened. */
async function parentIn(project: Project, tracker: Tracker, name?: string): Promise<number | undefined> {
  if (name === undefined) return undefined;
  const { pid, tracker: its } = await resolveTarget(project, name);
  if (its.key !== tracker.key)
    throw new Refusal(`${formatPid(pid)} is in ${its.key}, and the new issue would be in ${tracker.key}.`, {
      next: 'Name a parent in the same tracker, or use --repo.',
    });
  return (await tracker.read(pid.number)).pid.number;
}

export async function openExisting(project: Project, name: string): Promise<Minted> {
  const { tracker, pid } = await resolveTarget(project, name);
  const id = await project.store.read(({ issues }) => issues.byPid(formatPid(pid))?.id);
  return { tracker, thread: await tracker.read(pid.number), id: id ?? formatPid(pid), isNew: false };
}

async function preview(tracker: Tracker, { title, body, tags, type }: Draft): Promise<Thread> {
  const pid = { prefix: tracker.prefix, number: await tracker.nextNumber() };
  return {
    pid,
    title,
    body,
    labels: [...tags, ...(type ? [type] : [])],
    url: '',
    isOpen: true,
    comments: [],
    assignees: [],
    author: '',
  };
}

function link(
  { issues, now }: Tables,
  { pid, url, title, body, labels }: Thread,
  fields?: JsonObject,
  record?: Issue,
): void {
  const onGitHub = url.startsWith('http') ? { github_url: url, github_number: pid.number } : {};
  const tags = unique([...(record?.tags ?? []), ...labels]);
  const minted = { ...fields, pid: formatPid(pid), ...onGitHub, ...(tags.length > 0 ? { tags } : {}) };
  const known = record ?? issues.byPid(minted.pid);
  if (known) issues.update(known.id, minted);
  else issues.add(newIssueRecord({ id: minted.pid, ...minted, title, context: body }, now));
}
