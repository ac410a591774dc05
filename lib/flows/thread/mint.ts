import { Refusal } from '../../base/errors.ts';
import { oneLine } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import type { Issue } from '../../planning/issue.ts';
import { firstBody } from '../../planning/issue-body.ts';
import type { Tables } from '../../store/store.ts';
import { readTemplate } from '../../system/install.ts';
import type { Draft, Thread, Tracker } from '../../tracker/tracker.ts';
import { newIssueRecord } from '../backlog/issues.ts';
import type { Project } from '../project.ts';
import { defaultTracker, recordNamed, resolveTarget } from './trackers.ts';

export interface MintOptions {
  body?: string;
  type?: string;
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
  const tracker = await defaultTracker(project);
  const record = await recordNamed(project, subject);
  if (record?.pid) return existing(project, record, options);
  if (!record && /^(?:ISS|GH)-\d[\w-]*$/i.test(subject.trim()))
    await project.store.read(({ issues }) => issues.require(subject));

  const title = checkTitle(record?.title ?? subject);
  const labels = [...new Set([...(record?.tags ?? []), ...(options.type ? [options.type] : [])])];
  const draft: Draft = {
    title,
    labels,
    body: options.body?.trim() ? options.body : firstBody(readTemplate('issue-body.md'), title, record),
  };
  try {
    const thread = options.dryRun
      ? await preview(tracker, draft)
      : await tracker.open(draft, (tables, opened) => link(tables, opened, record));
    return { tracker, thread, id: record?.id ?? formatPid(thread.pid), isNew: true };
  } catch (error) {
    if (error instanceof MintedMeanwhile) return existing(project, error.issue, options);
    throw error;
  }
}

class MintedMeanwhile extends Error {
  readonly issue: Issue;

  constructor(issue: Issue) {
    super();
    this.issue = issue;
  }
}

async function existing(project: Project, { id }: Issue, { body }: MintOptions): Promise<Minted> {
  const { tracker, pid } = await resolveTarget(project, id);
  if (body)
    project.warn(
      `${formatPid(pid)} is open already, so its body stays. Change it with: pathways issue edit ${formatPid(pid)} --body-file F`,
    );
  return { tracker, thread: await tracker.read(pid.number), id, isNew: false };
}

async function preview(tracker: Tracker, draft: Draft): Promise<Thread> {
  return {
    ...draft,
    pid: { prefix: tracker.prefix, number: await tracker.nextNumber() },
    url: '',
    isOpen: true,
    comments: [],
  };
}

function link(tables: Tables, { pid, title, body, labels }: Thread, record?: Issue): void {
  const current = record && tables.issues.require(record.id);
  if (current?.pid) throw new MintedMeanwhile(current);
  const minted = { pid: formatPid(pid), ...(labels.length > 0 ? { tags: labels } : {}) };
  if (current) tables.issues.update(current.id, minted);
  else tables.issues.add(newIssueRecord({ id: minted.pid, ...minted, title, context: body }, tables.now));
}
