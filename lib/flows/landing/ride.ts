// Waiting for what becomes of a submitted item.
import { setTimeout as sleep } from 'node:timers/promises';
import { asObject } from '../../base/json.ts';
import { receiptOf } from '../../planning/queue/claims.ts';
import { isLive } from '../../planning/queue/queue.ts';
import { type Refused, submissionOf } from '../../planning/queue/submission.ts';
import type { Tables } from '../../store/store.ts';
import { startDetached } from '../../system/detach.ts';
import { findItem } from '../claims/items.ts';
import { noteFile } from '../claims/landing-note.ts';
import { logFile, type Project } from '../project.ts';
import { hasLander, takeTurn } from './lander.ts';
import type { Landed } from './landing.ts';

export interface Ticket {
  queue: string;
  item: string;
  submission: string;
}

export type Arrival = Landed | { refused: Refused };

const LOOK_AGAIN_MS = 200;
const RESTART_MS = 5000;

/** Nothing while the item is still on its way. */
function arrivalOf(tables: Tables, ticket: Ticket): Arrival | undefined {
  const found = findItem(tables, ticket);
  const { queue, item } = found;
  const [receipt, submission] = [receiptOf(item), submissionOf(item)];
  if (item.status === 'completed' && receipt)
    return tables.files.bytes(noteFile(found)) ? undefined : { receipt, spared: asObject(item.record.spared) };
  if (submission?.id === ticket.submission && isLive(queue))
    return submission.refused && { refused: submission.refused };
  const change = !isLive(queue)
    ? `${queue.id} became ${queue.status}`
    : item.status === 'executing'
      ? `${item.id} was taken over or submitted anew`
      : `${item.id} became ${item.status}`;
  const advice = { next: `See it with: pathways queue detail ${item.id}` };
  return { refused: { blame: 'error', fact: `${change} while its checks ran, so this call landed nothing.`, advice } };
}

interface Passenger {
  ticket: Ticket;
  arrive(arrival: Arrival): void;
  fail(error: unknown): void;
}

/** All of one process's passengers share one loop, which is the lander whenever no other process is. */
class Platform {
  readonly #project: Project;
  readonly #passengers = new Set<Passenger>();
  #loop?: Promise<void>;

  constructor(project: Project) {
    this.#project = project;
  }

  ride(ticket: Ticket): Promise<Arrival> {
    const arrival = new Promise<Arrival>((arrive, fail) => this.#passengers.add({ ticket, arrive, fail }));
    this.#loop ??= this.#serve();
    return arrival;
  }

  /** A round that is under way is seen to its end, for the sake of the others in it. */
  async close(): Promise<void> {
    await this.#loop;
  }

  async #serve(): Promise<void> {
    try {
      const letOff = (): Promise<boolean> => this.#letOff();
      // A failure to read shows again when the round has ended.
      do await takeTurn(this.#project, letOff, () => void letOff().catch(() => {}));
      while (!(await letOff()));
    } catch (error) {
      for (const { fail } of this.#passengers) fail(error);
      this.#passengers.clear();
    }
    this.#loop = this.#passengers.size > 0 ? this.#serve() : undefined;
  }

  /** Says whether all have arrived. */
  async #letOff(): Promise<boolean> {
    const waiting = [...this.#passengers];
    const arrivals = await this.#project.store.read((tables) => waiting.map(({ ticket }) => arrivalOf(tables, ticket)));
    for (const [index, passenger] of waiting.entries()) {
      const arrival = arrivals[index];
      if (arrival && this.#passengers.delete(passenger)) passenger.arrive(arrival);
    }
    return this.#passengers.size === 0;
  }
}

const platforms = new WeakMap<Project, Platform>();

export function platformOf(project: Project): Platform {
  if (!platforms.has(project)) platforms.set(project, new Platform(project));
  return platforms.get(project) as Platform;
}

/** Leaves the landing to a process of its own, so that the checks go on when the caller's time is up. */
export async function watchFromAside(project: Project, ticket: Ticket, waitMs: number): Promise<Arrival | undefined> {
  const deadline = performance.now() + waitMs;
  for (let startedAt = -RESTART_MS; ; await sleep(LOOK_AGAIN_MS)) {
    const arrival = await project.store.read((tables) => arrivalOf(tables, ticket));
    if (arrival) return arrival;
    if (performance.now() - startedAt >= RESTART_MS && (startedAt < 0 || !hasLander(project))) {
      await startDetached(['queue', 'land'], project.root, logFile(project, 'lander'));
      startedAt = performance.now();
    }
    if (performance.now() >= deadline) return undefined;
  }
}
