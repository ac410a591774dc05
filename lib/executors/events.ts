import { isText, type JsonObject } from '../base/json.ts';
import { objectIn, type Reader, type Report } from './adapter.ts';
import { blockedIn } from './answer.ts';

const MOST_PLAIN_LINES = 200;

export interface EventReader {
  read(event: JsonObject): string[];
  flush?(): string[];
  /** Whether the program has said how it ended. */
  hasEnded(): boolean;
  report(exitCode: number): Report;
}

/**
 * For a program that prints one JSON event a line. The plain lines between them are mostly warnings, so they are shown only
 * if it stops without saying how it ended. If it prints no event at all, they are all that it said.
 */
export function readerOf(events: EventReader): Reader {
  let plain: string[] = [];
  let hasEvents = false;
  return {
    read(line) {
      const event = objectIn(line);
      if (isText(event.type)) {
        [hasEvents, plain] = [true, []];
        return events.read(event);
      }
      if (line.trim() && plain.push(line) > MOST_PLAIN_LINES) plain.shift();
      return [];
    },
    flush: () => [
      ...(events.flush?.() ?? []),
      // An event that is cut short is of no use to a reader.
      ...(events.hasEnded() ? [] : plain.filter((line) => !line.startsWith('{"'))),
    ],
    report: (exitCode) => ({
      ...events.report(exitCode),
      ...(!hasEvents && { said: plain, blocked: blockedIn(plain) }),
    }),
  };
}
