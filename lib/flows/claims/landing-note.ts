// Git and the store cannot change in one step. So a landing is noted in the store before the branch moves, and whichever
// command comes next finishes one whose commit it finds on the branch.
import type { JsonObject } from '../../base/json.ts';
import { hasEnded } from '../../files/process-tag.ts';
import type { Receipt } from '../../planning/receipt.ts';
import { fileNameFor } from '../../store/files.ts';
import type { Tables } from '../../store/store.ts';
import type { Found } from './items.ts';

export const LANDING_FOLDER = 'landing';

/** Far longer than it takes to move a branch. It matters only for a process that we cannot see. */
const LONGEST_LANDING_MS = 60_000;

export interface LandingNote extends JsonObject {
  queue: string;
  item: string;
  receipt: Receipt;
  result?: unknown;
  process: string;
  noted_at: string;
}

export const noteFile = ({ queue, item }: Found): string =>
  `${LANDING_FOLDER}/${fileNameFor(`${queue.id}.${item.id}`)}.json`;

const ageOf = ({ noted_at }: LandingNote): number => Date.now() - Date.parse(noted_at);

export const isAbandoned = (note: LandingNote): boolean => hasEnded(note.process) || ageOf(note) > LONGEST_LANDING_MS;

/** A git process can outlive the command that started it, so a note is kept a while after that command has gone. */
export const isExpired = (note: LandingNote): boolean => ageOf(note) > LONGEST_LANDING_MS;

export function isLanding({ files }: Tables, found: Found): boolean {
  const note = files.object(noteFile(found)) as LandingNote | undefined;
  return note !== undefined && !isAbandoned(note);
}
