import path from 'node:path';
import { isObject } from '../base/json.ts';
import { remove } from '../files/write.ts';
import { type CommandRun, describeRun, failureIn, type Receipt } from '../planning/receipt.ts';
import { fileNameFor } from '../store/files.ts';
import { endOfLog, supervise } from '../system/supervise.ts';
import type { Project } from './project.ts';

export const logFile = ({ store }: Project, ...names: string[]): string =>
  `${path.join(store.folder, 'logs', ...names.map(fileNameFor))}.log`;

/** Runs shell lines in turn, each under the time limit, and stops at the first that fails. The log starts afresh. */
export async function runCommands(
  { settings }: Project,
  cwd: string,
  commands: readonly string[],
  log: string,
): Promise<CommandRun[]> {
  const runs: CommandRun[] = [];
  remove(log);
  for (const command of commands) {
    const started_at = new Date().toISOString();
    const { exitCode, durationMs, timedOut } = await supervise({
      command,
      cwd,
      log,
      timeoutMs: settings.limits.check_minutes * 60_000,
    });
    runs.push({ command, exit_code: exitCode, started_at, duration_ms: durationMs, timed_out: timedOut || undefined });
    if (failureIn(runs)) break;
  }
  return runs;
}

/** The lines of a refusal that show why a command failed. */
export const failureLines = (failure: CommandRun, log: string): string[] => [
  `${describeRun(failure)}, last lines in ${log}:`,
  ...endOfLog(log).map((line) => `| ${line}`),
];

/** A queue's receipt that shows today's `checks` passing on this very tree. */
export function receiptForTree({ store, settings }: Project, tree: string): Promise<Receipt | undefined> {
  return store.read(({ queues }) => {
    const receipts = queues
      .all()
      .flatMap(({ items }) => items.map(({ record }) => record.receipt).filter(isObject)) as unknown as Receipt[];
    const passed = ({ commands }: Receipt, check: string): boolean =>
      commands.some(({ command, exit_code }) => command === check && exit_code === 0);
    return receipts.find(
      (receipt) => receipt.tree === tree && settings.checks.every((check) => passed(receipt, check)),
    );
  });
}
