import fs from 'node:fs';
import type { Report } from '../../executors/adapter.ts';
import { readerFor } from '../../executors/vendors.ts';
import { unlessMissing } from '../../files/read.ts';
import { lastLines } from '../../system/logs.ts';
import { type Start, sizeOf } from './starts.ts';

const CHUNK_BYTES = 1024 * 1024;
/** Of a line that never ends, only this much is kept. */
const LONGEST_LINE_BYTES = 16 * CHUNK_BYTES;
const NEWLINE = 10;

/** Short, and unable to drive a terminal. */
export const readable = (line: string): string => lastLines(line, 1)[0] ?? '';

export interface Transcript {
  /** The readable lines that have come since the last call, or the last `most` of them. */
  more(until: { to?: number; isOver: boolean }, most?: number): string[];
  report(exitCode: number): Report;
}

/** Reads one start's part of a log, even while it is being written. With `lastBytes`, it skips all before those. */
export function openTranscript(log: string, start: Start, lastBytes = Number.POSITIVE_INFINITY): Transcript {
  const reader = readerFor(start.vendor);
  let position = Math.max(start.from, (start.to ?? sizeOf(log)) - lastBytes);
  let isInsideLine = position > start.from;
  let rest = Buffer.alloc(0);
  let wasFlushed = false;

  function read(bytes: Buffer): string[] {
    const lines = bytes.toString('utf8').split('\n');
    if (isInsideLine) lines.shift();
    isInsideLine = false;
    return lines.flatMap((line) => reader.read(line.startsWith('{') ? line : readable(line)));
  }

  function* chunksUpTo(end: number): Generator<Buffer> {
    const descriptor = position < end ? unlessMissing(() => fs.openSync(log, 'r')) : undefined;
    if (descriptor === undefined) return;
    try {
      while (position < end) {
        const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position));
        const length = fs.readSync(descriptor, chunk, 0, chunk.length, position);
        if (length === 0) return;
        position += length;
        yield chunk.subarray(0, length);
      }
    } finally {
      fs.closeSync(descriptor);
    }
  }

  return {
    more({ to = sizeOf(log), isOver }, most = Number.POSITIVE_INFINITY) {
      if (wasFlushed) return [];
      let lines: string[] = [];
      const add = (added: string[]): void => {
        lines = lines.concat(added.filter((line) => line.trim())).slice(-most);
      };
      for (const chunk of chunksUpTo(to)) {
        const bytes = Buffer.concat([rest, chunk]);
        const end = bytes.lastIndexOf(NEWLINE);
        if (end !== -1) add(read(bytes.subarray(0, end)));
        rest = bytes.subarray(end + 1).subarray(-LONGEST_LINE_BYTES);
      }
      if (isOver) add([...read(rest), ...reader.flush()]);
      wasFlushed = isOver;
      return lines.map(readable);
    },
    report: (exitCode) => reader.report(exitCode),
  };
}
