import fs from 'node:fs';
import path from 'node:path';
import { messageOf, Refusal } from '../base/errors.ts';

interface Job {
  /** A string is a shell line. An argv never meets a shell. */
  command: string | readonly string[];
  cwd: string;
  /** Output is appended to this file. */
  log: string;
  timeoutMs: number;
  input?: string;
  env?: NodeJS.ProcessEnv;
}

export interface Ending {
  exitCode: number;
  timedOut: boolean;
  durationMs: number;
}

const TIMED_OUT = 124;
const NOT_FOUND = 127;
const GRACE_MS = 2000;

// The job gets a process group of its own, with a watcher in it that holds our end of a pipe. However we end,
// kill -9 included, the pipe closes and the watcher ends the group. So no job outlives the command that began it.
const WATCHED = `(trap '' TERM; read _ <&3; kill -TERM 0; sleep ${GRACE_MS / 1000}; kill -KILL 0) >/dev/null 2>&1 </dev/null & exec "$@" 3<&-`;

const stoppers = new Set<() => void>();
let isStopping = false;

/** Ends every job that is running, and lets no more start. */
export function stopAllJobs(): void {
  isStopping = true;
  for (const stop of stoppers) stop();
}

/** What a log has before a job's own output. */
export const headingFor = (command: Job['command']): string => `$ ${[command].flat().join(' ')}\n`;

/** A job that we ended ourselves says nothing about what it was running. */
export const areJobsStopped = (): boolean => isStopping;

/** Runs a long job with a time limit, and leaves none of its processes behind. */
export async function supervise({ command, cwd, log, timeoutMs, input, env }: Job): Promise<Ending> {
  const { spawn } = await import('node:child_process');
  if (isStopping) throw new Refusal('The run was stopped.');
  fs.mkdirSync(path.dirname(log), { recursive: true });
  const output = fs.openSync(log, 'a');
  const isLine = typeof command === 'string';
  fs.writeSync(output, headingFor(command));

  const isWindows = process.platform === 'win32';
  const argv = isLine ? ['sh', '-c', command] : command;
  const [program = '', ...args] = isWindows ? [command].flat() : ['sh', '-c', WATCHED, 'pathways', ...argv];
  const started = Date.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    shell: isWindows && isLine,
    detached: !isWindows,
    stdio: [input === undefined ? 'ignore' : 'pipe', output, output, 'pipe'],
  });
  child.stdin?.on('error', () => {}).end(input);

  const signal = (name: NodeJS.Signals): void => {
    try {
      if (child.pid) process.kill(isWindows ? child.pid : -child.pid, name);
    } catch {
      // All of them have ended.
    }
  };
  let [timedOut, wasStopped] = [false, false];
  const stop = (): void => {
    wasStopped = true;
    signal('SIGTERM');
    clearTimeout(timer);
    timer = setTimeout(() => signal('SIGKILL'), GRACE_MS);
  };
  const expire = (): void => {
    timedOut = true;
    stop();
  };
  let timer = setTimeout(expire, Math.min(timeoutMs, 2 ** 31 - 1));
  stoppers.add(stop);

  const exitCode = await new Promise<number>((resolve) => {
    child.on('exit', (code) => resolve((wasStopped ? code || 1 : code) ?? 1));
    child.on('error', (error) => resolve(fs.writeSync(output, `${messageOf(error)}\n`) && NOT_FOUND));
  });
  clearTimeout(timer);
  stoppers.delete(stop);
  signal('SIGKILL');
  child.stdio[3]?.destroy();
  if (timedOut) fs.writeSync(output, `\nStopped at the time limit of ${timeoutMs / 1000} s.\n`);
  fs.closeSync(output);
  return { exitCode: timedOut ? TIMED_OUT : exitCode, timedOut, durationMs: Date.now() - started };
}
