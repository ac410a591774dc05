import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { LAUNCHER } from '../support/paths.ts';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The sandbox's environment inherits nothing, so NODE_EXTRA_CA_CERTS, which slows every start, is unset. */
function timed(sandbox, argv, input, env = {}) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, argv, {
    cwd: sandbox.dir,
    env: { ...sandbox.env, ...env },
    input,
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${argv.join(' ')} exited with ${status}: ${stderr}`);
  return { ms: performance.now() - started, stdout: String(stdout) };
}

/**
 * Times whole processes, each straight after a bare `node -e 0`, so that both see the same machine.
 * `reset` runs before each, untimed, and `expect` must match each output, so that a verb cannot be fast by doing nothing.
 */
export function measure(sandbox, { args, input, reset = () => {}, expect, runs }) {
  const run = (env) => {
    reset();
    const bare = timed(sandbox, ['-e', '0']).ms;
    const { ms, stdout } = timed(sandbox, [LAUNCHER, ...args], input, env);
    if (!expect.test(stdout)) throw new Error(`pathways ${args.join(' ')} printed: ${stdout.slice(0, 300)}`);
    return { bare, ms };
  };
  // The first runs fill the caches of bundles and compiled code.
  for (const _ of [1, 2]) run();
  const samples = Array.from({ length: runs }, () => run());
  const peakFile = path.join(sandbox.temp, 'peak');
  const probe = sandbox.write(
    '../temp/peak.cjs',
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(peakFile)}, String(process.resourceUsage().maxRSS)));`,
  );
  run({ NODE_OPTIONS: `--require ${JSON.stringify(probe)}` });
  const [ms, bare] = [median(samples.map((sample) => sample.ms)), median(samples.map((sample) => sample.bare))];
  return { ms, bare, ratio: ms / bare, megabytes: Number(fs.readFileSync(peakFile, 'utf8')) / 1024 };
}
