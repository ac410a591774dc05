import { fstatSync, statSync, writeSync } from 'node:fs';
import { codeOf } from '../base/errors.ts';

const STREAMS = ['stdin', 'stdout', 'stderr'] as const;

/** Only a character device can be one, which spares pipes and files the cost of setting up their stream. */
export function isTerminal(descriptor: 0 | 1 | 2): boolean {
  const stat = fstatSync(descriptor);
  const isNullDevice = (): boolean => stat.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev;
  return stat.isCharacterDevice() && !isNullDevice() && process[STREAMS[descriptor]].isTTY === true;
}

/** Writes to the descriptor directly, because setting up `process.stdout` takes longer than most verbs. */
export function writeRaw(descriptor: 1 | 2, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (codeOf(error) === 'EPIPE') return;
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Titles and comments are other people's text, and must not be able to drive a terminal. */
export const withoutControls = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '');

function writeLine(descriptor: 1 | 2, text: string): void {
  const safe = isTerminal(descriptor) ? withoutControls(text) : text;
  // Adding the newline to a large result would copy all of it.
  const isLarge = safe.length > 65_536;
  const ending = safe.endsWith('\n') ? '' : '\n';
  for (const part of isLarge ? [safe, ending] : [safe && safe + ending]) writeRaw(descriptor, part);
}

/** Standard output carries the result and nothing else. */
export const print = (text: string): void => writeLine(1, text);

export const tell = (text: string): void => writeLine(2, text);
