import assert from 'node:assert/strict';
import { test } from 'node:test';
import { done, gate, notedIn, queued, RUN, runJson, scripted, until, WORK } from '../../support/execution.ts';
import { outcomeOf } from '../../support/sandbox.ts';

const fail = (claim, reason) => [...done(claim, 'fail'), '--reason', reason];

test("a `setup` that always fails ends the run, also on a queue's last item", { timeout: 60_000 }, async (t) => {
  const shop = await queued({ a: {} }, scripted(WORK, { setup: ['echo ran >> "$HOME/setups"; false'] }));
  const run = shop.sandbox.start(RUN);
  t.after(() => run.kill('SIGKILL'));
  const { code } = await outcomeOf(run);
  assert.deepEqual([code, shop.statuses.a, notedIn(shop.sandbox, 'setups').length], [1, 'pending', 2]);
});

test('half-done work is not taken for finished because an earlier try once failed to land', async () => {
  const shop = await queued({ a: {} }, scripted(WORK));
  const { sandbox } = shop;
  await sandbox.ok(fail(await shop.work('w'), { error_type: 'not_landed', message: 'A check failed' }));
  await sandbox.ok(['queue', 'retry', '--fresh']);
  await sandbox.ok(done(await shop.work('w', { 'a.txt': 'half' }), 'release'));
  await sandbox.ok(RUN);
  assert.equal(sandbox.git('show', `${shop.branch}:a.txt`), 'S-1');
});

test('a failed item whose issue was finished another way no longer blocks those that need it', async () => {
  const shop = await queued({ a: {}, b: { depends_on: ['a'] } }, scripted(WORK));
  const { sandbox } = shop;
  await sandbox.ok(fail(await shop.claim('w'), 'Too hard'));
  await sandbox.ok(['issue', 'update', 'a', '--status', 'completed']);
  assert.deepEqual([(await runJson(sandbox)).code, shop.landedFiles()], [0, ['b.txt']]);
});

test("the hours that a machine sleeps do not come off a second try's time", async () => {
  const script = `[ $PATHWAYS_ATTEMPT = 1 ] && exec touch "$HOME/woke"; sleep 0.2; ${WORK}`;
  const shop = await queued({ a: {} }, scripted(script));
  const clock = shop.sandbox.write(
    '../clock.cjs',
    `const { now } = Date;
    Date.now = () => now() + (require('fs').existsSync(process.env.HOME + '/woke') ? 8 * 3600e3 : 0);`,
  );
  await shop.sandbox.ok(RUN, { env: { NODE_OPTIONS: `--require ${clock}` } });
});

test("Ctrl-C does not wait for another process's checks", { timeout: 60_000 }, async (t) => {
  const shop = await queued({ a: {}, b: {} });
  const { sandbox } = shop;
  const [checking, proceed] = [gate(sandbox, 'checking'), gate(sandbox, 'proceed')];
  sandbox.write('.claude/pathways.yml', scripted(WORK, { checks: [`echo > ${checking.file}; cat ${proceed.file}`] }));
  const lander = sandbox.start(done(await shop.work('w')));
  t.after(() => lander.kill('SIGKILL'));
  await checking.reached();
  const run = sandbox.start(RUN);
  await until(() => sandbox.exists('.git/pathways/runs'));
  run.kill('SIGINT');
  assert.match((await outcomeOf(run)).stderr, /The run was stopped/);
  await proceed.open();
  await until(() => shop.statuses.a === 'completed');
});

test('a run that has nothing to work on says so, and is not detached', async () => {
  const shop = await queued({ a: {} }, scripted(WORK));
  const { sandbox } = shop;
  assert.match(await sandbox.refused([...RUN, '--detach', '--queue', 'nope']), /nope/);
  await sandbox.ok(RUN);
  assert.match(await sandbox.ok([...RUN, '--detach']), /nothing to do/);
});
