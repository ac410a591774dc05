// How each platform starts a job so that all of its processes can be ended together.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { Refusal } from '../base/errors.ts';
import { findGitBash } from './programs.ts';

export const GRACE_MS = 2000;

interface ProcessTree {
  /** A string is a shell line. An argv never meets a shell. */
  argvFor(command: string | readonly string[]): string[];
  options: SpawnOptions;
  /** What the job gets after its three standard streams. */
  lifeline: 'pipe'[];
  signal(child: ChildProcess, name: NodeJS.Signals): void;
}

// The job gets a process group of its own, with a watcher in it that holds our end of a pipe. However we end,
// kill -9 included, the pipe closes and the watcher ends the group. So no job outlives the command that began it.
const WATCHED = `(trap '' TERM; read _ <&3; kill -TERM 0; sleep ${GRACE_MS / 1000}; kill -KILL 0) >/dev/null 2>&1 </dev/null & exec "$@" 3<&-`;

const posix: ProcessTree = {
  argvFor: (command) => [
    'sh',
    '-c',
    WATCHED,
    'pathways',
    ...(typeof command === 'string' ? ['sh', '-c', command] : command),
  ],
  options: { detached: true },
  lifeline: ['pipe'],
  signal({ pid }, name) {
    try {
      if (pid) process.kill(-pid, name);
    } catch {
      // All of them have ended.
    }
  },
};

const windows: ProcessTree = {
  argvFor(command) {
    if (typeof command !== 'string') return [...command];
    // A team shares its lines, so they must mean the same on every machine. cmd.exe would read them differently.
    const bash = findGitBash();
    if (bash) return [bash, '-c', command];
    throw new Refusal('Shell lines run in Git Bash on Windows, and it was not found.', {
      items: [command],
      next: 'Install Git for Windows, or set CLAUDE_CODE_GIT_BASH_PATH to its bash.exe.',
    });
  },
  options: { windowsHide: true },
  lifeline: [],
  signal(child) {
    // Once a process has ended, its id may be another's.
    if (!child.pid || child.exitCode !== null || child.signalCode !== null) return;
    const { spawnSync } = process.getBuiltinModule('node:child_process');
    const { status } = spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'], { windowsHide: true });
    if (status !== 0) child.kill('SIGKILL');
  },
};

export const processTree = (): ProcessTree => (process.platform === 'win32' ? windows : posix);
