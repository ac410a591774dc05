import { isTerminal } from './output.ts';

/** Asks a person at a terminal. A script or an agent is never asked, and gets `unattended` for an answer. */
export async function confirm(question: string, { unattended }: { unattended: boolean }): Promise<boolean> {
  if (!isTerminal(0)) return unattended;
  const { createInterface } = await import('node:readline');
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await new Promise<string>((resolve) => {
    prompt.once('close', () => resolve('')).question(`${question} [y/N] `, resolve);
  });
  prompt.close();
  return /^y(?:es)?$/i.test(answer.trim());
}
