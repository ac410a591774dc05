import fs from 'node:fs';
import { Refusal } from '../../base/errors.ts';
import type { CommandRun } from '../../planning/receipt.ts';
import { endOfLog } from '../../system/logs.ts';
import { areJobsStopped, supervise } from '../../system/supervise.ts';
import type { Project } from '../project.ts';
import { environmentFor } from './environment.ts';
import { slotVariables, withSlot } from './slots.ts';

export const SETUP_MINUTES = 30;
const KEPT_LINES = 2000;

export interface Ran {
  run: CommandRun;
  /** Kept only where it failed. */
  output: string[];
}

/** Runs one of the user's shell lines in a room or a worktree, adding its output to `log`. */
export const runLine: typeof runInSlot = (project, ...rest) => withSlot(project, () => runInSlot(project, ...rest));

async function runInSlot(
  project: Project,
  command: string,
  { folder, log, minutes }: { folder: string; log: string; minutes: number },
): Promise<Ran> {
  const env = { ...(await environmentFor(project, folder)), ...slotVariables() };
  const from = (fs.statSync(log, { throwIfNoEntry: false })?.size ?? 0) + Buffer.byteLength(`$ ${command}\n`);
  const started_at = new Date().toISOString();
  const { exitCode, durationMs, timedOut } = await supervise({
    command,
    cwd: folder,
    log,
    env,
    timeoutMs: minutes * 60_000,
  });
  if (areJobsStopped()) throw new Refusal('The run was stopped.');
  return {
    run: { command, exit_code: exitCode, started_at, duration_ms: durationMs, timed_out: timedOut || undefined },
    output: exitCode === 0 ? [] : endOfLog(log, KEPT_LINES, from),
  };
}
