// Runs the named test files, or all of them. Node 20's runner expands no globs, and a shell's `**` is not portable.
import { execFile, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

const testFolder = path.resolve(import.meta.dirname, '..');

function testsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : testsIn(path.join(folder, entry.name));
    return entry.name.endsWith('.test.ts') ? [path.join(folder, entry.name)] : [];
  });
}

const named = process.argv.slice(2).map((name) => path.resolve(name));
// These need programs of their own and a network of their own, which `npm run test:executors` gives them.
const isHeavy = (file) => file.startsWith(path.join(testFolder, 'vendors'));
const files = testsIn(testFolder)
  .filter((file) => !isHeavy(file) || named.some(isHeavy))
  .filter((file) => named.length === 0 || named.some((name) => file.startsWith(name)));
if (files.length === 0) {
  console.error(`No test file is at ${named.join(' or ')}.`);
  process.exit(1);
}

// Otherwise dozens of processes would each bundle the same script at once.
if (named.length === 0) {
  const bin = path.join(testFolder, '..', 'bin');
  const verbs = readdirSync(bin)
    .filter((name) => name.endsWith('.ts'))
    .map((name) => path.basename(name, '.ts'));
  verbs.push('issue list', 'issue update', 'queue dag', 'queue next');
  const bundleTheRest = async () => {
    for (let verb = verbs.pop(); verb; verb = verbs.pop())
      await promisify(execFile)(process.execPath, [path.join(bin, 'pathways'), ...verb.split(' '), '--help']);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, bundleTheRest));
}

// One more than there are cores, since many tests spend their time waiting for a child process.
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism() + 1}`];
const { status } = spawnSync(process.execPath, ['--import', import.meta.resolve('tsx'), ...flags, ...files], {
  stdio: 'inherit',
  // Extra certificates slow every start of Node, and no test needs them.
  env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
});
process.exit(status ?? 1);
