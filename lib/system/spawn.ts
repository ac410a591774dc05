import type { spawn } from 'node:child_process';

/**
 * Loaded late because most verbs start no program. On Windows npm installs programs as `.cmd` files, which only
 * cmd.exe runs: cross-spawn finds those, and quotes each argument for it.
 */
export async function loadSpawn(): Promise<typeof spawn> {
  if (process.platform === 'win32') return (await import('cross-spawn')).default;
  return (await import('node:child_process')).spawn;
}
