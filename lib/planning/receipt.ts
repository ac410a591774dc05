export interface CommandRun {
  command: string;
  exit_code: number;
  started_at: string;
  duration_ms: number;
  timed_out?: boolean;
}

/** What Pathways itself checked when an item landed. */
export interface Receipt {
  /** The tree that the commands ran on, which is the tree that landed. */
  tree: string;
  commit: string;
  branch: string;
  worker: string;
  /** The item's own commits, oldest first. */
  commits: string[];
  commands: CommandRun[];
  /** False when there was no command to run. */
  verified: boolean;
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

/** Work that landed with no command to run says so wherever its status is shown. */
export const shownStatus = (status: string, { verified }: Record<string, unknown>): string =>
  status === 'completed' && verified === false ? 'completed, unverified' : status;
