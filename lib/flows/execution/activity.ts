import type { Project } from '../project.ts';
import { logOf, startsOf } from './starts.ts';
import { openTranscript } from './transcript.ts';

const LINES = 5;
/** One event can hold a whole file, so the nearer end may have no whole line in it. */
const TAILS = [32 * 1024, 512 * 1024];

/** The last few readable lines of an item's latest executor or reviewer. It reads only the end of the log. */
export function activityOf(project: Project, queueId: string, itemId: string): string[] {
  const item = { queue_id: queueId, item_id: itemId };
  const start = startsOf(project, item).at(-1);
  if (!start) return [];
  for (const bytes of TAILS) {
    const lines = openTranscript(logOf(project, item, start), start, bytes).more({ to: start.to, isOver: true }, LINES);
    if (lines.length > 0) return lines;
  }
  return [];
}
