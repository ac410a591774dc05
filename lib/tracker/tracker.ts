import type { Pid } from '../documents/names/pid.ts';
import type { Tables } from '../store/store.ts';

export const WORK_STATUSES = ['planning', 'in_progress', 'in_review', 'done', 'abandoned'] as const;
export type WorkStatus = (typeof WORK_STATUSES)[number];

export interface Comment {
  body: string;
  url: string;
  /** How the issue's own body links to it. */
  link: string;
  author: string;
  /** Who last changed it, if anyone did. */
  editor?: string;
}

export interface Text {
  title: string;
  body: string;
}

export interface Thread extends Text {
  pid: Pid;
  url: string;
  author: string;
  isOpen: boolean;
  status?: WorkStatus;
  labels: string[];
  assignees: string[];
  /** Oldest first. */
  comments: Comment[];
}

export interface Draft extends Text {
  tags: string[];
  type?: string;
  parent?: number;
  /** The id of the record that it is minted from. */
  source?: string;
}

export type Revision = Partial<Text>;

export interface Family {
  parent: number;
  isParentOpen: boolean;
  openSiblings: number;
}

/** Holds minted issues. The functions that its methods take may be called more than once, each time with the latest state. */
export interface Tracker {
  /** Its key under `prefixes`: `local` or `owner/name`. */
  readonly key: string;
  readonly prefix: string;
  readonly maxBodyBytes: number;
  /** The number that the next issue is likely to get. */
  nextNumber(): Promise<number>;
  /** `record` notes the new issue in the store. If it is cut short before that, opening the same draft finds the same issue. */
  open(draft: Draft, record: (tables: Tables, thread: Thread) => void): Promise<Thread>;
  read(number: number): Promise<Thread>;
  comment(number: number, compose: (thread: Thread) => string): Promise<Comment>;
  /** Posts the one comment that has this key, or brings it up to date. */
  note(number: number, key: string, compose: (current?: string) => string): Promise<Comment>;
  /** Applies the revision to the text as it is at that moment, and returns the text that it was applied to. */
  edit(number: number, revise: (text: Text) => Revision): Promise<Text>;
  canWrite(login: string): Promise<boolean>;
  /** Who we act as. */
  viewer(): Promise<string>;
  assignToViewer(number: number): Promise<void>;
  /** With `type`, the type label is set too. Returns false if we may not set labels. */
  setStatus(number: number, status: WorkStatus, type?: string): Promise<boolean>;
  close(number: number, status: 'done' | 'abandoned'): Promise<void>;
  adopt(parent: number, child: number): Promise<void>;
  /** Gives nothing for an issue that is not a sub-issue. */
  familyOf(number: number): Promise<Family | undefined>;
}
