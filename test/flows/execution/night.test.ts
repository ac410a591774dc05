import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { fakeProgram } from '../../github/setup.ts';
import { notedIn, queued, until } from '../../support/execution.ts';
import { outcomeOf, Sandbox } from '../../support/sandbox.ts';

const SEED = Number(process.env.SEED ?? 12);
const IDS = Array.from({ length: 40 }, (_, index) => `i${index + 10}`);
const [shuffled] = fc.sample(fc.shuffledSubarray(IDS, { minLength: IDS.length }), { seed: SEED, numRuns: 1 });
const [bad, flaky, killed, limited, killsLander, movesBase] = [4, 5, 3, 1, 2, 3].map((size) =>
  shuffled.splice(0, size),
);

/** Runs `action` the first time that one of these items comes by. */
const once = (name, ids, action) =>
  `case $id in ${ids.join('|')}) if mkdir "$HOME/${name}-$id" 2>/dev/null; then ${action}; fi;; esac`;

const EXECUTOR = `id=$PATHWAYS_ISSUE; MAIN="$HOME/../tray"; unset GIT_REFLOG_ACTION; cat > /dev/null
${once(
  'limited',
  limited,
  `echo '{"type":"rate_limit_event","rate_limit_info":{"status":"rejected","resetsAt":'$(($(date +%s) + 2))'}}'
  echo '{"type":"result","is_error":true,"terminal_reason":"api_error","api_error_status":429,"result":"Usage limit reached"}'; exit 1`,
)}
${once('killed', killed, 'echo > $id.txt; kill -9 $$')}
${once('moved', movesBase, 'echo > "$MAIN/moved-$id"; git -C "$MAIN" add moved-$id; git -C "$MAIN" commit -qm Move moved-$id')}
case $id in ${bad.join('|')}) echo > $id.bad;; esac
echo $id > $id.txt; git add .; git commit -qm "Do $id"; exit 0`;

const CHECK = `for file in *.txt; do id=\${file%.txt}
${once('kill', killsLander, 'echo $id >> "$HOME/kill-me"; sleep 600')}
done
if rmdir "$HOME/just-flaked" 2>/dev/null; then :; else for file in *.txt; do id=\${file%.txt}
${once('flaked', flaky, 'mkdir "$HOME/just-flaked"; exit 1')}
done; fi
! ls *.bad`;

const history = SEED % 2 ? 'linear' : 'merge';

test(`40 items with flakes, a limit, a moving base, bad items and kills: each sound one lands once, and no bad one (seed ${SEED})`, async () => {
  const sandbox = new Sandbox({ settings: JSON.stringify({ checks: [CHECK], history }) });
  fakeProgram(sandbox, 'claude', EXECUTOR);
  const sound = IDS.filter((id) => !bad.includes(id));
  const needs = (id) => (sound.indexOf(id) % 7 === 6 ? [sound[sound.indexOf(id) - 3]] : []);
  const shop = await queued(Object.fromEntries(IDS.map((id) => [id, { depends_on: needs(id) }])), {}, sandbox);

  let said = '';
  for (let kills = 0, hasEnded = false; !hasEnded; kills++) {
    const run = sandbox.start(['queue', 'run', '--parallel', '6']);
    const ended = outcomeOf(run).then(({ signal, stderr }) => {
      said += stderr;
      hasEnded = !signal;
    });
    await until(() => hasEnded || notedIn(sandbox, 'kill-me').length > kills, 240_000);
    run.kill('SIGKILL');
    await ended;
  }
  assert.equal(notedIn(sandbox, 'kill-me').length, killsLander.length);
  assert.match(said, /usage limit[\s\S]*waits until/);
  assert.deepEqual(
    IDS.filter((id) => shop.statuses[id] !== 'completed'),
    bad.toSorted(),
    said,
  );
  assert.deepEqual(
    bad.map((id) => shop.statuses[id]),
    bad.map(() => 'failed'),
  );

  assert.equal(sandbox.git('rev-list', '--count', 'main'), String(1 + movesBase.length));
  await sandbox.ok(['queue', 'finish', '--partial']);
  const subjects = sandbox.git('log', '--format=%s', 'main').split('\n');
  assert.deepEqual(
    subjects.filter((subject) => subject.startsWith('Do ')).sort(),
    sound.map((id) => `Do ${id}`),
  );
  const files = sandbox.git('ls-tree', '--name-only', 'main').split('\n');
  assert.deepEqual(files, [
    '.claude',
    ...sound.map((id) => `${id}.txt`),
    ...movesBase.map((id) => `moved-${id}`).sort(),
  ]);
});
