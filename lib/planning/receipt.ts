import type { Assurance } from '../proof/proof.ts';

export interface CommandRun {
  command: string;
  exit_code: number;
  started_at: string;
  duration_ms: number;
  timed_out?: boolean;
  /** It left files that a later command may have needed. */
  builds?: boolean;
}

/** What changed from one commit to another. */
export interface Span {
  from: string;
  to: string;
}

/** What Pathways itself checked when an item landed. Read its grade through `assuranceIn`, since older ones have none. */
export interface Receipt extends Assurance {
  /** The tree that the commands ran on, which is the tree that landed. */
  tree: string;
  commit: string;
  /** The commit that it was proved against. */
  base?: string;
  /** The other items that were in that tree, and shared its run of the checks. */
  shared_with?: string[];
  /** The item's own step on the branch, and its place among those that it shared with. */
  span?: Span;
  place?: number;
  /** The commit that was submitted. */
  head?: string;
  branch: string;
  worker: string;
  /** The item's own commits, oldest first. */
  commits: string[];
  commands: CommandRun[];
  files: string[];
  /** Touched, but not in the solution's footprint. */
  undeclared_files: string[];
  started_at: string;
  finished_at: string;
  log?: string;
}

export const failureIn = (runs: readonly CommandRun[]): CommandRun | undefined =>
  runs.find(({ exit_code }) => exit_code !== 0);

export const describeRun = ({ command, exit_code, timed_out }: CommandRun): string =>
  `${command} (${timed_out ? 'stopped at the time limit' : `exit ${exit_code}`})`;

/** Work that landed without being verified says so wherever its status is shown. */
export const shownStatus = (status: string, { verified }: Record<string, unknown>): string =>
  status === 'completed' && verified === false ? 'completed, unverified' : status;
