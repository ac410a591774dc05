import path from 'node:path';

export const CALLS_THAT_NEED_SPACE = ['mkdir', 'open', 'writeFile', 'appendFile', 'fsync', 'rename'];
const CALLS_THAT_CHANGE = [...CALLS_THAT_NEED_SPACE, 'fchmod', 'rm', 'rmdir', 'unlink'];

/**
 * The environment for a process that breaks just before its `at`th change below the folder `under`.
 * It either sends itself `signal`, after naming it on standard error, or fails from then on with the error `code`.
 */
export function withFault({ calls = CALLS_THAT_CHANGE, at = 1, ...fault }) {
  return {
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(import.meta.dirname, 'fault.cjs'))}`,
    PATHWAYS_TEST_FAULT: JSON.stringify({ calls, at, ...fault }),
  };
}
