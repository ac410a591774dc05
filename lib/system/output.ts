import { fstatSync, statSync, writeSync } from 'node:fs';
import { codeOf } from '../base/errors.ts';

const STREAMS = ['stdin', 'stdout', 'stderr'] as const;

/** Only a character device can be one, which spares pipes and files the cost of setting up their stream. */
export function isTerminal(descriptor: 0 | 1 | 2): boolean {
  const stat = fstatSync(descriptor);
  const isNullDevice = (): boolean => stat.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev;
  return stat.isCharacterDevice() && !isNullDevice() && process[STREAMS[descriptor]].isTTY === true;
}

const PIECE_LENGTH = 32_768;

/**
 * Writes to the descriptor directly, because setting up `process.stdout` takes longer than most verbs.
 * It goes piece by piece through one buffer, so that a large result is not copied whole.
 */
export function writeRaw(descriptor: 1 | 2, text: string): void {
  const buffer = Buffer.allocUnsafe(3 * Math.min(text.length, PIECE_LENGTH));
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    const endsInsidePair = (text.codePointAt(end - 1) ?? 0) > 0xffff;
    if (endsInsidePair) end--;
    if (!writeBytes(descriptor, buffer.subarray(0, buffer.write(text.slice(start, end))))) return;
  }
}

/** Returns false if the reader has gone. */
function writeBytes(descriptor: 1 | 2, bytes: Buffer): boolean {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (codeOf(error) === 'EPIPE') return false;
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
  return true;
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
