// Prints the figures of docs/performance.md. Words on the command line pick the rows whose names hold one of them.
import os from 'node:os';
import { measureDispatch } from './dispatch.ts';
import { measureLimits } from './limits.ts';
import { measure } from './measure.ts';
import { reportTrain } from './train.ts';
import { backlog, checkpoint, decisions, documents, largeRepository, surveyOf, threadOf } from './workloads.ts';

const words = process.argv.slice(2);
const isWanted = (name) => words.length === 0 || words.some((word) => name.includes(word));

/** `prepare` gives the sandbox and what to run in it. */
async function row(name, target, prepare) {
  if (!isWanted(name)) return undefined;
  const { sandbox, runs = 21, ...work } = await prepare();
  const result = measure(sandbox, { runs, ...work });
  const { ms, bare, ratio, megabytes } = result;
  console.log(
    `| ${name} | ${ms.toFixed(0)} | ${bare.toFixed(0)} | ${ratio.toFixed(1)} | ${target} | ${megabytes.toFixed(0)} |`,
  );
  return result;
}

async function formed(size) {
  const sandbox = backlog(size);
  await sandbox.ok(['queue', 'form']);
  return { sandbox, reset: checkpoint(sandbox) };
}

const forming = (size, options) => () => {
  const sandbox = backlog(size, options);
  return {
    sandbox,
    reset: checkpoint(sandbox),
    args: ['queue', 'form'],
    expect: new RegExp(`${size} solutions`),
    runs: 7,
  };
};

const editing = (kind, before, after, expect) => () => {
  const { sandbox, edit } = documents();
  return { sandbox, args: ['hook'], input: edit(kind, before, after), expect };
};

console.log(
  `Node ${process.version}, ${os.availableParallelism()} × ${os.cpus()[0].model}, load ${os.loadavg()[0].toFixed(1)}\n`,
);
console.log('| Work | ms | Bare Node, ms | × bare Node | Target | Peak MB |\n|---|--:|--:|--:|--:|--:|');

await row('`issue list --brief`, 1,000 issues', 2.3, () => ({
  sandbox: backlog(1000),
  args: ['issue', 'list', '--brief'],
  expect: /"total":1000/,
}));
await row('`queue dag`, 1,000 items', 2.3, async () => ({
  ...(await formed(1000)),
  args: ['queue', 'dag'],
  expect: /0 of 1000/,
}));
await row('`queue dag --json`, 1,000 items', 2.3, async () => ({
  ...(await formed(1000)),
  args: ['queue', 'dag', '--json'],
  expect: /"total":1000/,
}));
await row('`issue update`, 1,000 issues', 3, async () => ({
  ...(await formed(1000)),
  args: ['issue', 'update', 'ISS-500', '--priority', '1'],
  expect: /Updated/,
}));
await row('`queue next --here`, 1,000 items', 3, async () => ({
  ...(await formed(1000)),
  args: ['queue', 'next', '--here', '--json'],
  expect: /"resumed":false/,
}));
await row('`queue dag --json`, 10,000 items', '6, 150 MB', async () => ({
  ...(await formed(10_000)),
  args: ['queue', 'dag', '--json'],
  expect: /"total":10000/,
  runs: 11,
}));
await row('`queue dag`, 10,000 items', '6, 150 MB', async () => ({
  ...(await formed(10_000)),
  args: ['queue', 'dag'],
  expect: /0 of 10000/,
  runs: 11,
}));
const small = await row('`queue form`, 1,000 solutions', '', forming(1000));
const large = await row('`queue form`, 10,000 solutions', '40, 300 MB', forming(10_000));
await row('`queue form`, 10,000 solutions that share one file', '40, 300 MB', forming(10_000, { oneFile: true }));
await row(
  'Hook on an ADR edit that changes no diagram',
  3,
  editing('ADR', '**Closes:** TRAY-3.1\n', '**Closes:** TRAY-3.9\n', /TRAY-3\.9/),
);
await row(
  'Hook on a survey edit that changes no diagram',
  3,
  editing('survey', 'Closes: BOOT-1', 'Closes: BOOT-9', /BOOT-9/),
);
await row(
  'Hook on an ADR edit with a new diagram',
  7,
  editing('ADR', 'lock[Lock]', 'lock["Lock\\nfile"]', /diagram-newline/),
);
await row(
  'Hook on a survey edit with a new diagram',
  7,
  editing('survey', 'saved[Saved]', 'saved["Saved\\nthere"]', /diagram-newline/),
);
for (const areas of [10, 100]) {
  await row(`\`lint\`, a survey of ${areas} areas`, '', async () => ({
    sandbox: await surveyOf(areas),
    args: ['lint'],
    expect: /1 document: 0 errors/,
    runs: 5,
  }));
}
for (const comments of [100, 1000]) {
  const args = ['issue', 'compact', 'TRAY-1', '--dry-run'];
  await row(`\`issue compact\`, a thread of ${comments.toLocaleString('en')} comments`, '', async () => ({
    sandbox: await threadOf(comments),
    args,
    expect: /fact 100 holds/,
    runs: 5,
  }));
}

await row('`adr audit`, 20,000 files and 400 commits', '5 s', () => ({
  sandbox: largeRepository(),
  args: ['adr', 'audit'],
  expect: /500 of 500/,
  runs: 5,
}));

await row('`adr for`, 500 ADRs and 20 worktrees', 5, () => ({
  sandbox: decisions(500, 20),
  args: ['adr', 'for', 'src/feature7/a.ts', '--about', 'Rounding is wrong in topic431'],
  expect: /^(?=.*topic431)(?=.*not merged yet)/s,
}));

await measureLimits(isWanted);

if (small && large)
  console.log(`\nForming 10,000 costs ${(large.ms / small.ms).toFixed(1)} times what 1,000 does (target: at most 12).`);
if (isWanted('queue run')) {
  const { seconds, bound, batched } = await measureDispatch();
  console.log(
    `\n\`queue run\` took ${seconds.toFixed(1)} s: ${(100 * (seconds / bound - 1)).toFixed(0)}% over its lower bound of ${bound.toFixed(0)} s. Batch by batch takes at least ${batched} s.`,
  );
}
if (isWanted('train')) await reportTrain();
