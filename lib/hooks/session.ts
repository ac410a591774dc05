import { isSystemError, Refusal } from '../base/errors.ts';
import { count } from '../base/text.ts';
import { formatPid } from '../documents/names/pid.ts';
import { parseReference } from '../documents/names/reference.ts';
import type { Project } from '../flows/project.ts';
import { traceSession } from '../flows/work/trace.ts';
import { branchIn } from '../git/layout.ts';
import { branchNote } from '../git/refs.ts';
import { isSetUp } from '../settings/settings.ts';
import { describeUnread, unreadSettings } from '../settings/unread.ts';
import { projectOf } from './project.ts';
import type { HookEvent, Reply } from './protocol.ts';

/** Notes the session on its branch and, as it starts, says what work is in flight. */
export async function onSession(event: HookEvent): Promise<Reply> {
  const project = projectOf(event);
  if (!project.isRepository) return {};
  const branch = branchIn(project.layout);
  const isStart = event.name === 'SessionStart';
  try {
    const unread = (isStart ? unreadSettings(project.layout, project.cwd) : []).map(
      (settings) => `Pathways: ${describeUnread(settings)}`,
    );
    if (!isSetUp(project.root)) return unread.length > 0 ? { context: unread.join('\n') } : {};
    if (branch && event.sessionId)
      traceSession(project, branch, event.sessionId, isStart && event.source !== 'compact');
    if (!isStart) return {};
    const lines = await Promise.all([branch && branchInFlight(project, branch), queueInFlight(project)]);
    return { context: [...unread, ...lines].filter(Boolean).join('\n') };
  } catch (error) {
    // It guards nothing, and the next command reports broken settings or a full disk.
    if (error instanceof Refusal || isSystemError(error)) return {};
    throw error;
  }
}

async function branchInFlight({ root, settings }: Project, branch: string): Promise<string | undefined> {
  const prefixes = Object.values(settings.prefixes);
  const { prefix, number = 0, from } = parseReference(branch, settings.naming, prefixes) ?? {};
  const named = prefix && prefixes.includes(prefix) ? formatPid({ prefix, number }) : undefined;
  const [pid = named, base] = await Promise.all([branchNote(root, branch, 'pid'), branchNote(root, branch, 'base')]);
  if (!pid && !base && (prefix || from !== 'branch')) return undefined;
  return `Pathways: work${pid ? ` on ${pid}` : ''} is in flight on ${branch}. See where it stands with: pathways progress`;
}

async function queueInFlight({ store }: Project): Promise<string | undefined> {
  const items = await store.read(({ queues }) => queues.active().flatMap((queue) => queue.items));
  const unfinished = items.filter(({ status }) => status !== 'completed').length;
  if (unfinished === 0) return undefined;
  return `Pathways: the queue has ${count(unfinished, 'unfinished item')}. See them with: pathways queue dag`;
}
