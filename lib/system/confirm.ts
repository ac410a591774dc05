import { isTerminal } from './output.ts';

/** Asks a person at a terminal. Anywhere else the answer is no. */
export async function confirm(question: string): Promise<boolean> {
  if (!isTerminal(0)) return false;
  const { createInterface } = await import('node:readline/promises');
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^y(?:es)?$/i.test((await terminal.question(`${question} [y/N] `)).trim());
  } finally {
    terminal.close();
  }
}
