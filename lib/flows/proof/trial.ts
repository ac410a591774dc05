// One run of some commands on one commit, wherever it takes place.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { kindOf } from '../../files/read.ts';
import { type CommandRun, describeRun } from '../../planning/receipt.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { runLine } from '../worktrees/shell-line.ts';

export interface Order {
  commit: string;
  commands: readonly string[];
  settings: Settings;
  log: string;
  /** Run the rest after one has failed. */
  keepGoing?: boolean;
}

export interface Failure {
  stage: 'setup' | 'check';
  run: CommandRun;
  output: string[];
  /** The tracked files that it changed. That fails a check, whatever its exit code. */
  disturbed: string[];
}

export interface Trial {
  commands: CommandRun[];
  failures: Failure[];
}

/** Somewhere that a trial can be held. */
export type Venue = (project: Project, order: Order) => Promise<Trial>;

export const failedSetup = (run: CommandRun, output: string[]): Trial => ({
  commands: [],
  failures: [{ stage: 'setup', run, output, disturbed: [] }],
});

/** Files that a run leaves, and that no later command needs. */
const BY_PRODUCT = /cache|coverage|\.nyc_output|\.(?:log|pyc|tsbuildinfo)$/i;

/** Runs the commands in a checkout that is ready. `list` runs git there, and gives the paths that it prints. */
export async function runChecks(
  project: Project,
  { commit, commands, settings, log, keepGoing }: Order,
  folder: string,
  list: (args: string[]) => Promise<string[]>,
): Promise<Trial> {
  const listChanged = (): Promise<string[]> =>
    list(['diff', '-z', '--name-only', '--no-renames', '--ignore-submodules=untracked', commit, '--']);
  const listBuilt = async (): Promise<string> =>
    (await list(['ls-files', '-z', '--others', '--directory'])).filter((entry) => !BY_PRODUCT.test(entry)).join();
  const contentOf = (file: string): string =>
    kindOf(file) === 'file' ? createHash('sha1').update(fs.readFileSync(file)).digest('hex') : 'no file';
  const look = async (): Promise<Map<string, string>> =>
    new Map((await listChanged()).map((file) => [file, contentOf(path.join(folder, file))]));
  const trial: Trial = { commands: [], failures: [] };
  let before = await look();
  let built = commands.length > 1 ? await listBuilt() : '';
  for (const [index, command] of commands.entries()) {
    const { run, output } = await runLine(project, command, { folder, log, minutes: settings.limits.check_minutes });
    const after = await look();
    const disturbed = unique([...before.keys(), ...after.keys()]).filter(
      (file) => before.get(file) !== after.get(file),
    );
    before = after;
    const earlier = built;
    if (index < commands.length - 1) built = await listBuilt();
    trial.commands.push({ ...run, builds: built !== earlier || undefined });
    if (run.exit_code === 0 && disturbed.length === 0) continue;
    trial.failures.push({ stage: 'check', run, output, disturbed });
    if (!keepGoing) break;
  }
  return trial;
}

export const describeDisturbance = (file: string): string =>
  `${file} changed while the checks ran, so they did not check what is committed`;

const SHOWN_LINES = 20;

/** The lines of a refusal that show why a command failed. */
export function failureLines({ stage, run, output, disturbed }: Failure, log: string): string[] {
  if (run.exit_code === 0)
    return [
      ...disturbed.slice(0, SHOWN_LINES).map(describeDisturbance),
      `Commit what \`${run.command}\` writes, or have it write nothing.`,
    ];
  return [
    `${stage === 'setup' ? 'The setup line ' : ''}${describeRun(run)}, last lines in ${log}:`,
    ...output.slice(-SHOWN_LINES).map((line) => `| ${line}`),
  ];
}
