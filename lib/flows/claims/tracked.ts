// Keeping a queue item and its issue on GitHub in step. Work goes on without GitHub, so a failure is only a warning.
import { Refusal } from '../../base/errors.ts';
import type { WorkStatus } from '../../tracker/tracker.ts';
import type { Project } from '../project.ts';
import { resolveTarget } from '../thread/trackers.ts';

/** Gives an open issue its status label. Says whether it has been closed instead. */
export async function labelUnlessClosed(project: Project, url: string, status: WorkStatus): Promise<boolean> {
  try {
    const { tracker, pid } = await resolveTarget(project, url);
    const thread = await tracker.read(pid.number);
    if (thread.isOpen && thread.status !== status) await tracker.setStatus(pid.number, status);
    return !thread.isOpen;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    project.warn(`${url} did not get its status label. ${error.message}`);
    return false;
  }
}
