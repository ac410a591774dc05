import { queued } from '../support/execution.ts';
import { Sandbox } from '../support/sandbox.ts';

const ITEMS = Array.from({ length: 16 }, (_, index) => `i${index + 10}`);
const [SETUP, EXECUTOR, CHECK] = [3, 5, 6];

/** Sixteen independent items at sixteen workers. `bad` fails the check on both tries. With `withTests`, each brings a test. */
export async function measureTrain({ bad = '', withTests = false } = {}) {
  const test = 'mkdir -p test; echo "sleep 1; test -f $PATHWAYS_ISSUE.txt" > test/$PATHWAYS_ISSUE.sh;';
  const work = `sleep ${EXECUTOR}; date +%N > $PATHWAYS_ISSUE.txt; ${withTests ? test : ''} git add .; git commit -qm work`;
  const settings = {
    setup: [withTests ? { run: `sleep ${SETUP}`, inputs: ['manifest'] } : `sleep ${SETUP}`],
    checks: [`echo >> "$HOME/checks"; sleep ${CHECK}; test ! -f ${bad}.txt`],
    executors: { sleeper: ['sh', '-c', work] },
    proof: 'enforce',
  };
  const sandbox = new Sandbox({ settings: JSON.stringify(settings), files: { manifest: '' } });
  const planFor = (id) => (withTests ? { files: [`${id}.txt`, `test/${id}.sh`], commands: [`sh test/${id}.sh`] } : {});
  await queued(Object.fromEntries(ITEMS.map((id) => [id, planFor(id)])), settings, sandbox);

  const started = Date.now();
  const { stdout } = await sandbox.run(['queue', 'run', '--executor', 'sleeper', '--parallel', '16', '--json']);
  const ended = Date.now();
  const landed = JSON.parse(stdout).items.filter(({ grade }) => grade === (withTests ? 'proved' : 'checked'));
  if (landed.length !== ITEMS.length - (bad ? 1 : 0)) throw new Error(`${landed.length} items landed:\n${stdout}`);
  const lastLanding = Math.max(...landed.map(({ receipt }) => Date.parse(receipt.finished_at)));
  return { seconds: ((bad ? lastLanding : ended) - started) / 1000, checks: sandbox.read('../home/checks').length };
}

export async function reportTrain() {
  console.log('\n| Train | Seconds | Target | Runs of the check |\n|---|--:|--:|--:|');
  for (const [name, target, options] of [
    ['All are sound', 35, {}],
    ['One is bad, until the rest have landed', 90, { bad: 'i15' }],
    ['Each brings a one-second test, and `setup` has inputs', 60, { withTests: true }],
  ]) {
    const { seconds, checks } = await measureTrain(options);
    console.log(`| ${name} | ${seconds.toFixed(1)} | ${target} | ${checks} |`);
  }
}
