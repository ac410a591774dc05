import path from 'node:path';
import { namesIn } from '../../files/read.ts';
import { LANDING_FOLDER } from '../claims/landing-note.ts';
import type { Project } from '../project.ts';

/** Every command comes through here, so the code that finishes a landing loads only where there is one. */
export async function recoverLandings(project: Project): Promise<void> {
  const mayBeLanding = project.isRepository && namesIn(path.join(project.store.folder, LANDING_FOLDER)).length > 0;
  if (mayBeLanding) await (await import('./settle.ts')).finishLandings(project);
}
