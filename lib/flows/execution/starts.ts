// A log holds the output of every start, as it was printed. A record beside it says where each lies and who printed it.
import fs from 'node:fs';
import path from 'node:path';
import { asObjects, asText, prettyJson } from '../../base/json.ts';
import { hasEnded } from '../../files/process-tag.ts';
import { readObjectOrEmpty } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { logFile, type Project } from '../project.ts';

export interface ItemAddress {
  queue_id: string;
  item_id: string;
}

export interface Start {
  role: 'execute' | 'review';
  attempt: number;
  executor?: string;
  /** Whose format the output has, unless the executor is the user's own. */
  vendor?: string;
  started_at?: string;
  /** The byte of the log at which its output begins, and the one before which it ends. */
  from: number;
  to?: number;
  /** The process that watches over it, and the latest that it can end. */
  process?: string;
  deadline?: number;
  exit_code?: number;
  conversation?: string;
  tokens_so_far?: number;
}

export const logOf = (
  project: Project,
  item: ItemAddress,
  { role, attempt }: Pick<Start, 'role' | 'attempt'>,
): string => logFile(project, item.queue_id, `${item.item_id}.${role}${attempt > 1 ? `-${attempt}` : ''}`);

export const sizeOf = (log: string): number => fs.statSync(log, { throwIfNoEntry: false })?.size ?? 0;

function recordOf(project: Project, { queue_id, item_id }: ItemAddress): string {
  const { dir, name } = path.parse(logFile(project, queue_id, item_id));
  return path.join(dir, `${name}.starts.json`);
}

/** Oldest first. Logs that have no record count as one start each. */
export function startsOf(project: Project, item: ItemAddress): Start[] {
  const recorded = asObjects(readObjectOrEmpty(recordOf(project, item)).starts).filter(
    ({ role, from }) => asText(role) && Number.isInteger(from),
  );
  if (recorded.length > 0) return recorded as unknown as Start[];
  return [1, 2]
    .flatMap((attempt) => (['execute', 'review'] as const).map((role) => ({ role, attempt })))
    .map((start) => ({ ...start, from: 0, to: sizeOf(logOf(project, item, start)) }))
    .filter(({ to }) => to > 0);
}

export const saveStarts = (project: Project, item: ItemAddress, starts: readonly Start[]): void =>
  writeText(recordOf(project, item), prettyJson({ starts }));

export const isRunning = ({ to, process, deadline = 0 }: Start): boolean =>
  to === undefined && process !== undefined && Date.now() < deadline && !hasEnded(process);
