// Which Claude Code sessions worked on a branch. Each has a file of its own in git's folder, so noting one takes no lock.
import path from 'node:path';
import { asNumber, asText, prettyJson } from '../../base/json.ts';
import type { Session } from '../../documents/pull/sessions.ts';
import { namesIn, readObjectOrEmpty } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { privatePath } from '../../git/layout.ts';
import { isSetUp } from '../../settings/settings.ts';
import { fileNameFor } from '../../store/files.ts';
import type { Project } from '../project.ts';

const folderOf = ({ layout }: Project, branch: string): string => privatePath(layout, 'sessions', fileNameFor(branch));

function readSession(file: string): Session | undefined {
  const record = readObjectOrEmpty(file);
  const [id, started_at, last_active_at] = [record.id, record.started_at, record.last_active_at].map(asText);
  if (!id || !started_at || !last_active_at) return undefined;
  return {
    id,
    started_at,
    last_active_at,
    entry_point: asText(record.entry_point),
    total_ms: asNumber(record.total_ms) ?? 0,
  };
}

/** With `wasClosed`, the time since the session was last seen is not counted. */
export function traceSession(project: Project, branch: string, id: string, wasClosed = false, now = new Date()): void {
  if (!isSetUp(project.root) || !project.settings.trace) return;
  const file = path.join(folderOf(project, branch), `${fileNameFor(id)}.json`);
  const known = readSession(file);
  const elapsed = known && !wasClosed ? now.getTime() - Date.parse(known.last_active_at) : 0;
  const session: Session = {
    id,
    entry_point: known?.entry_point ?? process.env.CLAUDE_CODE_ENTRYPOINT,
    started_at: known?.started_at ?? now.toISOString(),
    last_active_at: now.toISOString(),
    total_ms: (known?.total_ms ?? 0) + Math.max(elapsed, 0),
  };
  writeText(file, prettyJson(session));
}

/** One turn can go from `start` to `pr open`, and no hook fires on the branch in between. */
export function traceCaller(project: Project, branch: string): void {
  const id = process.env.CLAUDE_CODE_SESSION_ID;
  if (id) traceSession(project, branch, id);
}

/** Oldest first. */
export function sessionsOn(project: Project, branch: string): Session[] {
  const folder = folderOf(project, branch);
  return namesIn(folder)
    .flatMap((name) => (name.endsWith('.json') && readSession(path.join(folder, name))) || [])
    .sort((a, b) => a.started_at.localeCompare(b.started_at));
}
