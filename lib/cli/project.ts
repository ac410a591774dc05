import { lazy } from '../base/collections.ts';
import { recover } from '../flows/landing/recover.ts';
import { openProject, type Project } from '../flows/project.ts';
import { tell } from '../system/output.ts';

const told = new Set<string>();

/** A transaction may run more than once, so each warning is shown the first time only. */
export function warn(message: string): void {
  if (!told.has(message)) tell(`warning: ${message}`);
  told.add(message);
}

export const currentProject: () => Project = lazy(() => openProject(process.cwd(), warn, undefined, recover));
