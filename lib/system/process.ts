import { codeOf, Refusal } from '../base/errors.ts';
import { findProgram } from './programs.ts';
import { loadSpawn } from './spawn.ts';

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  cwd?: string;
  input?: string;
  env?: NodeJS.ProcessEnv;
  timeoutMs?: number;
}

/** Runs a program to its end, with no shell. Gives `undefined` if it is not installed. */
export async function runIfInstalled(argv: readonly string[], options: RunOptions = {}): Promise<Outcome | undefined> {
  const spawn = await loadSpawn();
  const [program = '', ...args] = argv;
  const child = spawn(program, args, {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    timeout: options.timeoutMs,
    windowsHide: true,
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk: string) => {
      output[stream] += chunk;
    });
  }
  // A program may exit without reading its input.
  child.stdin.on('error', () => {}).end(options.input);
  return new Promise((resolve, reject) => {
    child.on('error', (error) => (codeOf(error) === 'ENOENT' ? resolve(undefined) : reject(error)));
    child.on('close', (code) => resolve({ code: code ?? 1, ...output }));
  });
}

export async function run(argv: readonly string[], options: RunOptions = {}): Promise<Outcome> {
  const outcome = await runIfInstalled(argv, options);
  if (outcome) return outcome;
  throw new Refusal(`${argv[0]} could not be started in ${options.cwd ?? process.cwd()}.`, {
    next: `Check that ${argv[0]} is on the PATH and that the folder exists.`,
  });
}

export const isInstalled = (program: string): boolean => findProgram(program) !== undefined;
