import type { Pid } from '../documents/names/pid.ts';
import type { Author } from '../documents/quoting.ts';
import type { Tables } from '../store/store.ts';

export interface Comment extends Author {
  body: string;
  url: string;
  /** How the issue's own body links to it. */
  link: string;
}

export interface Thread extends Author {
  pid: Pid;
  url: string;
  title: string;
  body: string;
  isOpen: boolean;
  labels: string[];
  /** Oldest first. */
  comments: Comment[];
}

export interface Draft {
  title: string;
  body: string;
  labels: string[];
}

export type Revision = Partial<Pick<Thread, 'title' | 'body'>>;

/** Holds minted issues. The functions that its methods take may be called more than once, each time with the latest thread. */
export interface Tracker {
  /** Its key under `prefixes`: `local` or `owner/name`. */
  readonly key: string;
  readonly prefix: string;
  /** The number that the next issue is likely to get. */
  nextNumber(): Promise<number>;
  /** `record` notes the new issue in the store, as soon as it has a number. */
  open(draft: Draft, record: (tables: Tables, thread: Thread) => void): Promise<Thread>;
  read(number: number): Promise<Thread>;
  comment(number: number, compose: (thread: Thread) => string): Promise<Comment>;
  /** Applies the revision to the thread as it is at that moment, and returns the thread that it was applied to. */
  edit(number: number, revise: (thread: Thread) => Revision): Promise<Thread>;
}
