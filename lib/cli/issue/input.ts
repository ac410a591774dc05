import { parseJsonArgument } from '../../base/json.ts';
import { isTerminal } from '../../system/output.ts';
import { readStdin } from '../../system/stdin.ts';
import { required, word } from '../params.ts';

export const issueId = required(word('ID', "An issue's id or PID"));

/** CCW's prompts pipe JSON in without saying so. */
export async function pipedJson(): Promise<unknown> {
  const piped = isTerminal(0) ? '' : await readStdin();
  return piped.trim() ? parseJsonArgument(piped, 'Standard input') : undefined;
}
