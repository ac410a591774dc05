import path from 'node:path';
import { openProject, type Project } from '../flows/project.ts';
import type { HookEvent } from './protocol.ts';

/** The repository that holds `file`, or else the session's. A stray line would void a hook's reply, so it warns of nothing. */
export function projectOf({ cwd }: HookEvent, file?: string): Project {
  const open = (folder: string): Project => openProject(folder, () => {});
  const folders = [...(file ? [path.dirname(file)] : []), cwd, process.env.CLAUDE_PROJECT_DIR ?? cwd];
  for (const folder of folders) {
    const project = open(folder);
    if (project.isRepository) return project;
  }
  return open(process.env.CLAUDE_PROJECT_DIR ?? cwd);
}
