import fs from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { withoutControls } from './output.ts';

const BYTES_PER_LINE = 800;
const MAX_LINE_LENGTH = 300;

/** The last lines of a log, or of what was written to it after the byte `from`. */
export function endOfLog(log: string, lineCount = 20, from = 0): string[] {
  const descriptor = fs.openSync(log, 'r');
  try {
    const { size } = fs.fstatSync(descriptor);
    const start = Math.max(from, size - lineCount * BYTES_PER_LINE);
    const bytes = Buffer.alloc(Math.max(0, size - start));
    return lastLines(bytes.toString('utf8', 0, fs.readSync(descriptor, bytes, 0, bytes.length, start)), lineCount);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** As a terminal would have left them: without colours, and with only the last state of a line that was redrawn. */
export function lastLines(output: string, lineCount: number): string[] {
  return stripVTControlCharacters(output)
    .trimEnd()
    .split('\n')
    .slice(-lineCount)
    .map((line) => withoutControls(line.split('\r').findLast(Boolean) ?? '').slice(0, MAX_LINE_LENGTH));
}
