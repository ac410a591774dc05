import fs from 'node:fs';
import path from 'node:path';
import { messageOf, Refusal } from '../base/errors.ts';
import { GRACE_MS, processTree } from './process-tree.ts';
import { loadSpawn } from './spawn.ts';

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
  const spawn = await loadSpawn();
  if (isStopping) throw new Refusal('The run was stopped.');
  const tree = processTree();
  const [program = '', ...args] = tree.argvFor(command);
  fs.mkdirSync(path.dirname(log), { recursive: true });
  const output = fs.openSync(log, 'a');
  fs.writeSync(output, headingFor(command));

  const started = Date.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    ...tree.options,
    stdio: [input === undefined ? 'ignore' : 'pipe', output, output, ...tree.lifeline],
  });
  child.stdin?.on('error', () => {}).end(input);

  const signal = (name: NodeJS.Signals): void => tree.signal(child, name);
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
