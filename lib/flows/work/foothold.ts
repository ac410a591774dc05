// Claude Code's shell asks for its folder after each command, and reports the command as failed if that folder is gone.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { isSystemError } from '../../base/errors.ts';
import { uniqueName } from '../../files/write.ts';

function tryRename(from: string, to: string): boolean {
  try {
    fs.renameSync(from, to);
    return true;
  } catch (error) {
    if (isSystemError(error)) return false;
    throw error;
  }
}

/**
 * Swaps `folder` for a new one with the same content, so that a shell which stands in it outlives the worktree. The
 * empty original goes to the temporary folder, from where Claude Code sends its shell back to the project.
 */
export function spareFoothold(folder: string, worktree: string): void {
  const beside = (name: string): string => path.join(path.dirname(worktree), name);
  const aside = beside(`.left-${uniqueName()}`);
  if (!tryRename(folder, aside)) return;
  fs.mkdirSync(folder);
  for (const name of fs.readdirSync(aside)) fs.renameSync(path.join(aside, name), path.join(folder, name));
  // Where the temporary folder is on another disk, one empty folder stays here, and the next replaces it.
  if (!tryRename(aside, path.join(tmpdir(), `pathways${path.basename(aside)}`))) tryRename(aside, beside('.left'));
}
