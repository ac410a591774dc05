import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { LAUNCHER } from '../support/paths.ts';

// Linux hands a parent's peak down through `maxRSS`, and the parent has just built the input. VmHWM starts afresh.
const METER = `process.on('exit', () => {
  const fs = require('fs');
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const own = process.platform === 'linux' && /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1];
  fs.writeFileSync(__filename + '.json', JSON.stringify({ cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: (own || maxRSS) / 1024 }));
});`;

/** One whole process. Its CPU time, of all threads, holds on a busy machine too. What it prints must match `expect`. */
export function costOf({ sandbox, args, input, expect }) {
  const meter = sandbox.write('../temp/meter.cjs', METER);
  const options = { cwd: sandbox.dir, env: sandbox.env, encoding: 'utf8', maxBuffer: 2 ** 29, timeout: 180_000 };
  // Bundles the verb, so that the run does not.
  spawnSync(process.execPath, [LAUNCHER, ...args.slice(0, 2), '--help'], options);
  const started = performance.now();
  const { stdout, stderr, signal } = spawnSync(process.execPath, ['--require', meter, LAUNCHER, ...args], {
    ...options,
    input,
  });
  const seconds = (performance.now() - started) / 1000;
  if (!expect.test(stdout + stderr))
    throw new Error(
      `pathways ${args.join(' ')} ${signal ? `got ${signal}` : `printed: ${(stderr + stdout).slice(0, 300)}`}`,
    );
  const cost = { seconds, ...JSON.parse(fs.readFileSync(`${meter}.json`, 'utf8')) };
  fs.rmSync(sandbox.scratch, { recursive: true });
  return cost;
}
