import { setTimeout as sleep } from 'node:timers/promises';
import { getOrAdd } from '../../base/collections.ts';
import { hasEnded } from '../../files/process-tag.ts';
import { claimOf } from '../../planning/queue/claims.ts';
import type { Tables } from '../../store/store.ts';
import { type Found, findItem, hasLapsed } from '../claims/items.ts';
import type { Project } from '../project.ts';
import { type ItemAddress, isRunning, logOf, type Start, startsOf } from './starts.ts';
import { openTranscript, type Transcript } from './transcript.ts';

export interface Choice {
  item?: string;
  queue?: string;
}

/** What one start of an executor or a reviewer did. */
export interface Passage
  extends ItemAddress,
    Pick<Start, 'role' | 'attempt' | 'executor' | 'started_at' | 'exit_code'> {
  running: boolean;
  log: string;
  lines: string[];
}

/** For each start, where no item is named. */
const OVERVIEW_LINES = 10;
const POLL_MS = 250;
/** A run holds no item for a moment between one and the next. */
const PAUSE_MS = 3000;

function chosen(tables: Tables, { item, queue }: Choice): Found[] {
  if (item) return [findItem(tables, { item, queue })];
  const active = queue ? [tables.queues.require(queue)] : tables.queues.active();
  return active.flatMap((queue) => queue.items.map((item) => ({ queue, item })));
}

/** Each call gives what is new since the last, and the processes of the runs that are at work on those items. */
function watch(project: Project, choice: Choice, { willGoOn }: { willGoOn: boolean }) {
  const transcripts = new Map<string, Transcript>();
  const items = new Map<string, ItemAddress>();
  let isFirst = true;
  return async (): Promise<{ passages: Passage[]; runs: string[] }> => {
    const runs = await project.store.read((tables) =>
      chosen(tables, choice).flatMap(({ queue, item }) => {
        items.set(`${queue.id}:${item.id}`, { queue_id: queue.id, item_id: item.id });
        const claim = claimOf(item);
        return claim?.process && !hasLapsed(claim, tables.now) ? [claim.process] : [];
      }),
    );
    const most = isFirst && !choice.item ? OVERVIEW_LINES : undefined;
    isFirst = false;
    const passages = [...items.values()].flatMap((item) =>
      startsOf(project, item).flatMap((start): Passage[] => {
        const { role, attempt, executor, started_at, exit_code, from, to, process } = start;
        const [log, running] = [logOf(project, item, start), isRunning(start)];
        if (running && process) runs.push(process);
        const key = `${from} ${log}`;
        const isNew = !transcripts.has(key);
        const transcript = getOrAdd(transcripts, key, () => openTranscript(log, start));
        const lines = transcript.more({ to, isOver: !(running && willGoOn) }, most);
        if (!isNew && lines.length === 0) return [];
        return [{ ...item, role, attempt, executor, started_at, exit_code, running, log, lines }];
      }),
    );
    return { passages, runs };
  };
}

export const readLogs = async (project: Project, choice: Choice): Promise<Passage[]> =>
  (await watch(project, choice, { willGoOn: false })()).passages;

/** Shows what there is, and then what comes, until no run is at work on the chosen items. */
export async function followLogs(project: Project, choice: Choice, show: (passage: Passage) => void): Promise<void> {
  const look = watch(project, choice, { willGoOn: true });
  let lastSeen = { runs: [] as string[], at: 0 };
  for (;;) {
    const { passages, runs } = await look();
    for (const passage of passages) show(passage);
    if (runs.length > 0) lastSeen = { runs, at: Date.now() };
    else if (choice.item || lastSeen.runs.every(hasEnded) || Date.now() - lastSeen.at > PAUSE_MS) return;
    await sleep(POLL_MS);
  }
}
