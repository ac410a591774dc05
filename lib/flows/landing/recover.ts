import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../../base/errors.ts';
import { kindOf, namesIn, unlessMissing } from '../../files/read.ts';
import { privatePath } from '../../git/layout.ts';
import { LANDING_FOLDER } from '../claims/landing-note.ts';
import type { Project } from '../project.ts';

async function noticeMove(project: Project): Promise<void> {
  const { root, layout, store } = project;
  const note = privatePath(layout, 'root');
  const last = unlessMissing(() => fs.readFileSync(note, 'utf8'));
  if (last === root || !kindOf(store.folder)) return;
  await (await import('../claims/moved.ts')).followMoves(project);
  try {
    fs.mkdirSync(path.dirname(note), { recursive: true });
    fs.writeFileSync(note, root);
  } catch (error) {
    // A repository that can only be read is looked over again each time.
    if (!isSystemError(error)) throw error;
  }
}

/** Catches up with a move of the repository, and with a landing that was cut short. Every command comes through here, so that code loads late. */
export async function recover(project: Project): Promise<void> {
  if (!project.isRepository) return;
  await noticeMove(project);
  if (namesIn(path.join(project.store.folder, LANDING_FOLDER)).length > 0)
    await (await import('./settle.ts')).finishLandings(project);
}
