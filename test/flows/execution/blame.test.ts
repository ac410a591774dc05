import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ISSUES } from '../../support/backlog.ts';
import { apiError, gate, notedIn, queued, RUN, runJson, scripted, until, WORK } from '../../support/execution.ts';
import { outcomeOf, Sandbox } from '../../support/sandbox.ts';

const items = (...ids) => Object.fromEntries(ids.map((id) => [id, {}]));
const blamesNobody = (shop) => assert.doesNotMatch(shop.sandbox.read(ISSUES), /feedback|"failed"/);

test('no credit stops the run, which says so, and items keep their work', async () => {
  const script = `test -f "$HOME/paid" || { echo > half.txt; ${apiError(400, 'Credit balance is too low')}; }; ${WORK}`;
  const shop = await queued(items('a', 'b'), scripted(script, { notify: 'cat > "$HOME/told"' }));
  const { sandbox } = shop;
  const { code, halt } = await runJson(sandbox, '--parallel', '1');
  assert.deepEqual(
    [code, halt.cause, shop.statuses, notedIn(sandbox, 'starts')],
    [1, 'credit', { a: 'pending', b: 'pending' }, ['a']],
  );
  assert.match(sandbox.read('../home/told'), /has no credit left/);
  blamesNobody(shop);
  sandbox.write('../home/paid', '');
  await sandbox.ok(RUN);
  assert.deepEqual(shop.landedFiles(), ['a.txt', 'b.txt', 'half.txt']);
});

test('quick exits on three items stop the run and fail none, even where they take turns; on one item they fail it', async () => {
  const turns = Object.fromEntries(['a', 'b', 'c', 'd'].map((id) => [id, { files: ['base.txt'] }]));
  const broken = await queued(turns, scripted('exit 1'));
  assert.equal((await runJson(broken.sandbox)).halt.cause, 'executor');
  assert.deepEqual(
    [new Set(Object.values(broken.statuses)), notedIn(broken.sandbox, 'starts').includes('d')],
    [new Set(['pending']), false],
  );
  blamesNobody(broken);
  const shop = await queued(items('a', 'b'), scripted(`test $PATHWAYS_ISSUE = b && ${WORK}`));
  await runJson(shop.sandbox, '--parallel', '1');
  assert.deepEqual(shop.statuses, { a: 'failed', b: 'completed' });
});

test('a red base is named once and fails nobody, and after its cure the waiting work lands with no agent', async () => {
  const script = `[ $PATHWAYS_ISSUE = b ] && git rm -q broken; ${WORK}`;
  const redShop = (plans) =>
    queued(
      plans,
      {},
      new Sandbox({
        settings: JSON.stringify(scripted(script, { checks: ['test ! -f broken'] })),
        files: { broken: '' },
      }),
    );
  const hopeless = await redShop(items('x', 'y', 'z'));
  const { halt, stderr, code } = await runJson(hopeless.sandbox, '--parallel', '1');
  assert.deepEqual(
    [code, halt.cause, notedIn(hopeless.sandbox, 'starts'), stderr.match(/base is red already/g).length],
    [1, 'red-base', ['x', 'y'], 1],
  );
  blamesNobody(hopeless);
  const shop = await redShop(items('a', 'b', 'z'));
  await shop.sandbox.ok([...RUN, '--parallel', '1']);
  assert.deepEqual(notedIn(shop.sandbox, 'starts'), ['a', 'b', 'z']);
});

test('a flake costs no agent, and is shown', async () => {
  const shop = await queued(items('a'), scripted(WORK, { checks: ['test ! -f a.txt || ! mkdir "$HOME/flaked"'] }));
  assert.match(await shop.sandbox.ok(RUN), /landed, checked[\s\S]*flaky: test ! -f a\.txt/);
  assert.deepEqual([notedIn(shop.sandbox, 'starts'), shop.items.a.verified], [['a'], true]);
});

test('costs add up, a second try resumes its conversation, and budgets hold', async () => {
  const script = `echo "$PATHWAYS_MODEL/$PATHWAYS_RESUME/$PATHWAYS_BUDGET_USD" >> "$HOME/given"
    [ $PATHWAYS_ISSUE$PATHWAYS_ATTEMPT = a1 ] || { ${WORK}; }
    echo '{"cost_usd":1,"tokens":10,"conversation":"talk"}'`;
  const shop = await queued({ a: {}, b: { depends_on: ['a'] } }, scripted(script));
  const { sandbox } = shop;
  const run = await runJson(sandbox, '--parallel', '1', '--budget', '2', '--model', 'small');
  assert.deepEqual(
    [run.cost_usd, run.tokens, run.halt.cause, shop.statuses],
    [2, 20, 'budget', { a: 'completed', b: 'pending' }],
  );
  assert.deepEqual(notedIn(sandbox, 'given'), ['small//2', 'small/talk/1']);
  assert.match(await sandbox.ok(['queue', 'detail', 'S-1']), /cost +\$2\.00, 20 tokens\n +conversation +talk/);
  const capped = await queued(items('a'), scripted(script, { limits: { item_usd: 1 } }));
  await runJson(capped.sandbox);
  assert.equal(capped.items.a.failure_details.error_type, 'over_budget');
});

test('a lease that has run out is not taken from a run that is alive', async () => {
  const shop = await queued(items('a'));
  const { sandbox } = shop;
  const [started, proceed] = [gate(sandbox, 'started'), gate(sandbox, 'proceed')];
  sandbox.write(
    '.claude/pathways.yml',
    scripted(`echo > ${started.file}; cat ${proceed.file}; ${WORK}`, { limits: { lease_minutes: 0.0001 } }),
  );
  const run = outcomeOf(sandbox.start(RUN));
  await started.reached();
  assert.equal((await shop.claim('other')).status, 'empty');
  await proceed.open();
  assert.deepEqual([(await run).code, notedIn(sandbox, 'starts')], [0, ['a']]);
});

test('a detached run outlives its caller, and leaves its report', async () => {
  const shop = await queued(items('a'));
  const { sandbox } = shop;
  const proceed = gate(sandbox, 'proceed');
  sandbox.write('.claude/pathways.yml', scripted(`cat ${proceed.file}; ${WORK}`));
  const { log } = await sandbox.json([...RUN, '--detach']);
  await proceed.open();
  await until(() => /1 item landed[\s\S]*queue finish/.test(sandbox.read(log)));
  assert.equal(shop.statuses.a, 'completed');
});
