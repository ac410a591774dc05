import assert from 'node:assert/strict';
import { test } from 'node:test';
import { done, gate, notedIn, queued, runJson, scripted, until, WORK } from '../../support/execution.ts';
import { outcomeOf, Sandbox } from '../../support/sandbox.ts';

/** Lands the first item, and holds its check until all the others are submitted by processes of their own. */
async function boardTogether(shop, check, claims) {
  const { sandbox } = shop;
  const [arrived, proceed] = [gate(sandbox, 'arrived'), gate(sandbox, 'proceed')];
  const pause = `if mkdir "$HOME/paused" 2>/dev/null; then echo > ${arrived.file}; cat ${proceed.file}; fi`;
  sandbox.write('.claude/pathways.yml', {
    proof: 'enforce',
    checks: [`${pause}; echo run >> "$HOME/checks"; ${check}`],
  });
  const outcomes = [];
  for (const [index, claim] of claims.entries()) {
    outcomes.push(sandbox.run([...done(claim), '--json']));
    await (index === 0 ? arrived.reached() : until(() => shop.items[claim.issue_id].submission));
  }
  await proceed.open();
  return (await Promise.all(outcomes)).map(({ stdout, stderr }) => (stdout ? JSON.parse(stdout) : stderr));
}

test('separate processes share one run of the checks, a failure is pinned on its item, and each hears of its own', async () => {
  const ids = ['a', 'b', 'c', 'd', 'e'];
  const shop = await queued(Object.fromEntries(ids.map((id) => [id, {}])));
  const claims = [];
  for (const id of ids) claims.push(await shop.work(id));
  const [, b, c, d, e] = await boardTogether(shop, 'test ! -f d.txt', claims);
  assert.deepEqual([b.receipt.shared_with, c.receipt.shared_with, e.receipt.shared_with], [['S-3'], ['S-2'], []]);
  assert.equal(b.receipt.tree, shop.sandbox.git('rev-parse', `${c.receipt.span.to}^{tree}`));
  assert.match(d, /^S-4 cannot land: a check failed/);
  assert.deepEqual(shop.landedFiles(), ['a.txt', 'b.txt', 'c.txt', 'e.txt']);
  // a; b to e; b and c; d twice; e.
  assert.equal(notedIn(shop.sandbox, 'checks').length, 6);
});

test("in a batch each item has a red of its own, and a neighbour's fault is not charged to it", async () => {
  const files = { 'tax.txt': 'sound\n', 'test/tax.sh': 'grep -q sound tax.txt\n', 'test/base.sh': 'true\n' };
  const plans = { a: {}, shown: {}, vacuous: {}, prunes: { files: ['test/tax.sh'] }, breaks: { files: ['tax.txt'] } };
  const shop = await queued(plans, {}, new Sandbox({ files }));
  const work = (id, edits) => shop.work(id, edits, shop.items[id].item_id);
  const claims = [
    await work('a'),
    await work('shown', { 'shown.txt': '', 'test/shown.sh': 'test -f shown.txt\n' }),
    await work('vacuous', { 'vacuous.txt': '', 'test/vacuous.sh': 'true\n' }),
    await work('prunes', { 'test/tax.sh': 'true\n' }),
    await work('breaks', { 'tax.txt': 'broken\n' }),
  ];
  const [, shown, vacuous, prunes, breaks] = await boardTogether(
    shop,
    'for t in test/*.sh; do sh $t || exit 1; done',
    claims,
  );
  assert.deepEqual([shown.grade, vacuous.grade, prunes.grade], ['proved', 'checked', 'checked']);
  assert.match(breaks, /a check failed/);
});

test('a done that stops waiting loses nothing: its checks go on, once, and the next call has the outcome', async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const proceed = gate(sandbox, 'proceed');
  sandbox.write('.claude/pathways.yml', { checks: [`echo run >> "$HOME/checks"; cat ${proceed.file}`] });
  const claim = await shop.work('w');
  assert.match(
    await sandbox.refused([...done(claim), '--wait', '0']),
    /still running[\s\S]*queue done S-1 --worker w --wait 0/,
  );
  assert.match(await sandbox.ok(['queue', 'dag']), /submitted/);
  await proceed.open();
  assert.equal((await sandbox.json([...done(claim), '--wait', '60'])).status, 'completed');
  assert.equal(notedIn(sandbox, 'checks').length, 1);
});

test('when the lander is killed, another that waits lands both', async () => {
  const shop = await queued({ a: {}, b: {} });
  const { sandbox } = shop;
  const arrived = gate(sandbox, 'arrived');
  sandbox.write('.claude/pathways.yml', {
    checks: [`if mkdir "$HOME/once"; then echo > ${arrived.file}; sleep 600; fi`],
  });
  const [a, b] = [await shop.work('A'), await shop.work('B')];
  const lander = sandbox.start(done(a));
  const killed = outcomeOf(lander);
  await arrived.reached();
  const waiter = sandbox.json(done(b));
  await until(() => shop.items.b.submission);
  lander.kill('SIGKILL');
  await killed;
  assert.deepEqual((await waiter).receipt.shared_with, ['S-1']);
});

test('items take no turns at a shared file, each conflict goes back to its executor, and all that runs at once has its own slot', async () => {
  const note = 'echo "$PATHWAYS_SLOT $PATHWAYS_PORT"';
  const script = `${note} >> "$HOME/slots"; until [ $(wc -l < "$HOME/starts") -ge 3 ]; do sleep 0.05; done
    if grep -q 'conflicts with'; then git merge -X theirs $(git for-each-ref --format='%(refname)' 'refs/heads/pathways/*/integration'); fi
    echo $PATHWAYS_ISSUE >> CHANGES.md; ${WORK}`;
  const plans = Object.fromEntries(['a', 'b', 'c'].map((id) => [id, { files: [`${id}.txt`, 'CHANGES.md'] }]));
  const settings = scripted(script, { shared: ['CHANGES.md'], checks: [`${note} >> "$HOME/rooms"`] });
  const shop = await queued(
    plans,
    {},
    new Sandbox({ settings: JSON.stringify(settings), files: { 'CHANGES.md': '' } }),
  );
  const { sandbox } = shop;
  assert.equal((await runJson(sandbox)).code, 0);
  assert.deepEqual(sandbox.git('show', `${shop.branch}:CHANGES.md`).split('\n').sort(), ['a', 'b', 'c']);
  assert.equal(notedIn(sandbox, 'starts').length, 5);
  const atOnce = [notedIn(sandbox, 'rooms')[0], ...notedIn(sandbox, 'slots').slice(0, 3)].map((line) =>
    line.split(' '),
  );
  assert.deepEqual(atOnce.map(([slot]) => slot).sort(), ['1', '2', '3', '4']);
  assert.equal(new Set(atOnce.slice(1).map(([, port]) => Number(port) > 1023 && port)).size, 3);
});
