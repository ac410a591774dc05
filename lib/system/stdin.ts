import { readSync } from 'node:fs';
import { decode } from '../base/encoding.ts';
import { codeOf, UsageError } from '../base/errors.ts';
import { refuseOversize } from '../files/read.ts';

let wasRead = false;

/** Reads the descriptor directly, because setting up `process.stdin` takes longer than most verbs. */
export async function readStdin(): Promise<string> {
  if (wasRead) throw new UsageError('Only one argument can come from standard input.');
  wasRead = true;
  const chunks: Buffer[] = [];
  for (let size = 0; ; ) {
    const chunk = Buffer.allocUnsafe(65_536);
    try {
      const length = readSync(0, chunk);
      if (length === 0) break;
      chunks.push(chunk.subarray(0, length));
      size += length;
      refuseOversize(size, 'Standard input');
    } catch (error) {
      if (codeOf(error) === 'EOF') break;
      if (codeOf(error) !== 'EAGAIN') throw error;
      await new Promise((resume) => setTimeout(resume, 2));
    }
  }
  return decode(Buffer.concat(chunks), 'Standard input');
}
