import { queued } from '../support/execution.ts';

const WORKERS = 3;

/** Seconds of work, and what each item needs. Uneven, so that a barrier between batches leaves workers idle. */
const ITEMS = {
  a: [16],
  b: [4],
  c: [6],
  d: [4],
  e: [4, 'a'],
  f: [14, 'b'],
  g: [6, 'c'],
  h: [4, 'd'],
  i: [4, 'e'],
  j: [4, 'f'],
  k: [12, 'g'],
  l: [6, 'h'],
};

const chainTo = (id) => ITEMS[id][0] + (ITEMS[id][1] ? chainTo(ITEMS[id][1]) : 0);

/** The best that batches can do with no overhead at all: longest first within each, and a barrier after it. */
function batchByBatch(batches) {
  return batches.reduce((total, ids) => {
    const loads = Array(WORKERS).fill(0);
    for (const seconds of ids.map((id) => ITEMS[id][0]).sort((x, y) => y - x))
      loads[loads.indexOf(Math.min(...loads))] += seconds;
    return total + Math.max(...loads);
  }, 0);
}

export async function measureDispatch() {
  const sleeps = Object.entries(ITEMS)
    .map(([id, [seconds]]) => `${id}) sleep ${seconds};;`)
    .join(' ');
  const script = `case $PATHWAYS_ISSUE in ${sleeps} esac; echo > $PATHWAYS_ISSUE.txt; git add .; git commit -qm work`;
  const issues = Object.fromEntries(Object.entries(ITEMS).map(([id, [, ...depends_on]]) => [id, { depends_on }]));
  const { sandbox } = await queued(issues, { checks: ['true'], executors: { sleeper: ['sh', '-c', script] } });
  const { nodes, parallel_batches } = await sandbox.json(['queue', 'dag']);
  const batches = parallel_batches.map((ids) => ids.map((id) => nodes.find((node) => node.id === id).issue_id));

  const started = performance.now();
  await sandbox.ok(['queue', 'run', '--executor', 'sleeper', '--parallel', String(WORKERS)]);
  const seconds = (performance.now() - started) / 1000;
  const work = Object.values(ITEMS).reduce((total, [own]) => total + own, 0);
  return {
    seconds,
    bound: Math.max(work / WORKERS, ...Object.keys(ITEMS).map(chainTo)),
    batched: batchByBatch(batches),
  };
}
