import fs from 'node:fs';
import path from 'node:path';
import { installedPath } from './install.ts';

/** Starts a `pathways` command that outlives this process and its terminal. Returns its process id. */
export async function startDetached(args: readonly string[], cwd: string, log: string): Promise<number | undefined> {
  const { spawn } = await import('node:child_process');
  fs.mkdirSync(path.dirname(log), { recursive: true });
  const output = fs.openSync(log, 'a');
  const child = spawn(process.execPath, [installedPath('bin', 'pathways'), ...args], {
    cwd,
    detached: true,
    windowsHide: true,
    stdio: ['ignore', output, output],
  });
  fs.closeSync(output);
  child.unref();
  return child.pid;
}
