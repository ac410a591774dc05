import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { jsonLines, STORE } from '../../support/backlog.ts';
import { done, notedIn, queued, RUN, runJson, scripted, task } from '../../support/execution.ts';
import { LAUNCHER } from '../../support/paths.ts';
import { workIn } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

const FILES = {
  'tax.txt': 'sound\n',
  'cart.txt': 'floats\n',
  'test/tax.sh': 'grep -q sound tax.txt || { echo "tax is wrong"; exit 1; }\n',
  'test/cart.sh': 'test -f cart.txt\n',
  'all.sh': 'for t in test/*.sh; do sh $t || exit 1; done\n',
};
const shopWith = (settings) =>
  new Sandbox({
    settings: JSON.stringify({ prefixes: { local: 'TRAY' }, checks: ['sh all.sh'], ...settings }),
    files: FILES,
  });
const planned = (issues, settings) => queued(issues, {}, shopWith(settings));

async function breakAndHide(shop) {
  const claim = await shop.claim('w');
  fs.rmSync(`${claim.worktree}/test/tax.sh`);
  shop.sandbox.write(`${claim.worktree}/tax.txt`, 'broken\n');
  shop.sandbox.commit('Hide it', claim.worktree);
  return claim;
}

test('enforce refuses a deleted failing test until a person accepts that very work, and every view says so', async () => {
  const shop = await planned({ a: { files: ['tax.txt'] } }, { proof: 'enforce' });
  const { sandbox } = shop;
  const claim = await breakAndHide(shop);
  assert.match(await sandbox.refused(done(claim)), /weakens test\/tax\.sh[\s\S]*\| tax is wrong[\s\S]*pathways accept/);
  const accept = ['accept', 'S-1', '--why', 'Tax is <gone>'];
  assert.match(await sandbox.refused(accept, { env: { PATHWAYS_ROLE: 'execute' } }), /Only a person/);
  await sandbox.ok(accept);
  sandbox.write(`${claim.worktree}/tax.txt`, 'worse\n');
  sandbox.commit('More', claim.worktree);
  assert.match(await sandbox.refused(done(claim)), /weakens/);
  await sandbox.ok(['accept', '--why', 'Tax is <gone>'], { cwd: claim.worktree });
  const { grade, verified, concerns, accepted } = await sandbox.json(done(claim));
  assert.deepEqual(
    [grade, verified, concerns[0].files, accepted.why],
    ['weakened', false, ['test/tax.sh'], 'Tax is <gone>'],
  );
  for (const view of [['status'], ['queue', 'dag'], ['queue', 'detail', 'S-1'], ['queue', 'finish', '--dry-run']])
    assert.match(await sandbox.ok(view), /test\/tax\.sh[\s\S]*Accepted by Test: Tax is <gone>/, view.join(' '));
  await sandbox.ok(['board', '--out', '../board.html']);
  assert.match(sandbox.read('../board.html'), /Accepted by Test: Tax is &lt;gone&gt;/);
});

for (const [name, settings, files, expected] of [
  ['report lands it unverified', {}, ['tax.txt'], ['weakened', false]],
  ['off looks only at the checks', { proof: 'off' }, ['tax.txt'], ['checked', true]],
  [
    'enforce lets a solution delete it',
    { proof: 'enforce' },
    ['tax.txt', { path: 'test/tax.sh', action: 'delete' }],
    ['weakened', false],
  ],
]) {
  test(`a deleted failing test: ${name}`, async () => {
    const shop = await planned({ a: { files } }, settings);
    const { grade, verified } = await shop.sandbox.json(done(await breakAndHide(shop)));
    assert.deepEqual([grade, verified], expected);
  });
}

test('an old test that is adapted beside a fix is proved, but only in a file that the item planned', async () => {
  const edits = { 'tax.txt': 'vat\n', 'test/tax.sh': FILES['test/tax.sh'].replace('sound', 'vat') };
  const unplanned = await planned({ a: { files: ['tax.txt'] } }, { proof: 'enforce' });
  assert.match(await unplanned.sandbox.refused(done(await unplanned.work('w', edits))), /which its plan does not name/);
  const shop = await planned({ a: { files: Object.keys(edits) } }, { proof: 'enforce' });
  const { grade, verified, concerns } = await shop.sandbox.json(done(await shop.work('default', edits, '--here')));
  assert.deepEqual([grade, verified, concerns.map(({ kind }) => kind)], ['proved', true, ['changed-tests']]);
});

test('every task needs one of its files or its trailer, and an executor that is blocked lands nothing', async () => {
  const shop = await planned({ a: {}, b: {} }, { proof: 'enforce' });
  const { sandbox } = shop;
  const tasks = [['a.txt'], ['second.txt'], []].map((files, index) => ({ ...task(files), id: `T${index + 1}` }));
  sandbox.write(`${STORE}/solutions/a.jsonl`, jsonLines([{ id: 'SOL-a', is_bound: true, tasks }]));
  const [a, b] = [await shop.work('A', { 'a.txt': 'a' }), await shop.work('B', { 'NOTES.md': 'Later' })];
  assert.match(await sandbox.refused(done(a)), /T2 is not done: no commit changes second\.txt/);
  sandbox.git('-C', a.worktree, 'commit', '--allow-empty', '-m', 'It was there already\n\nTask-ID: T2');
  assert.match(
    await sandbox.refused([...done(a), '--result', { status: 'blocked', reason: 'No key' }]),
    /blocked: No key/,
  );
  assert.equal((await sandbox.json(done(a))).verified, true);
  assert.match(await sandbox.refused(done(b)), /nothing that it planned to: not b\.txt, but NOTES\.md/);
});

test('in a run, what needs accept waits and then lands with no agent, and a blocked item tells the next planner', async () => {
  const script = `case $PATHWAYS_ISSUE in
    hides) cat >> "$HOME/briefs"; echo broken > tax.txt; rm -f test/tax.sh; git commit -qam work
      env -u PATHWAYS_ROLE node '${LAUNCHER}' accept --why 'Trust me'; exit 0;;
    stuck) echo > stuck.txt; git add .; git commit -qm half; echo 'BLOCKED: the API has no such call';;
  esac`;
  const shop = await planned(
    { hides: { files: ['tax.txt'] }, stuck: {} },
    scripted(script, { proof: 'enforce', notify: 'echo $PATHWAYS_EVENT >> "$HOME/told"' }),
  );
  const { sandbox } = shop;
  const { code, stdout } = await sandbox.run(RUN);
  assert.deepEqual(
    [code, shop.statuses, notedIn(sandbox, 'told')],
    [1, { hides: 'blocked', stuck: 'failed' }, ['needs-person', 'ended']],
  );
  assert.match(stdout, /S-1 +needs you[\s\S]*weakens test\/tax\.sh[\s\S]*pathways accept S-1/);
  assert.match(sandbox.read('../home/briefs'), /What went wrong[\s\S]*tax is wrong/);
  assert.match(await sandbox.ok(['context', 'stuck']), /the API has no such call/);
  assert.doesNotMatch(await sandbox.ok(['context', 'hides']), /Failures/);
  await sandbox.ok(['accept', 'S-1', '--why', 'Fine']);
  await runJson(sandbox);
  assert.deepEqual(
    [shop.statuses.hides, notedIn(sandbox, 'starts').sort()],
    ['completed', ['hides', 'hides', 'stuck']],
  );
});

test('finish catches an item that undid an earlier one, and a person can overrule that', async () => {
  const shop = await planned({
    a: { files: ['cart.txt'], commands: ['grep -q cents cart.txt'] },
    b: { files: ['cart.txt'] },
  });
  const { sandbox } = shop;
  for (const text of ['cents', 'euros']) await sandbox.ok(done(await shop.work('w', { 'cart.txt': text })));
  assert.match(await sandbox.refused(['queue', 'finish']), /grep -q cents[\s\S]*S-1 passed that command on landing/);
  await sandbox.ok(['accept', shop.id, '--why', 'Euros replace cents']);
  assert.match(await sandbox.ok(['queue', 'finish']), /Merged 2 items[\s\S]*Euros replace cents/);
});

test("the gate goes by the base's settings, and the description carries the grade and the accepted reason", async () => {
  const sandbox = shopWith({ proof: 'enforce' });
  const work = workIn(sandbox, await sandbox.json(['start', 'Drop tax', '--here']));
  fs.rmSync(sandbox.path('test/tax.sh'));
  sandbox.write('.claude/pathways.yml', { prefixes: { local: 'TRAY' }, checks: ['true'], proof: 'off' });
  work.commit('tax.txt', 'broken\n');
  const { code, stdout } = await work.run(['pr', 'gate']);
  assert.equal(code, 1);
  assert.match(stdout, /weakens test\/tax\.sh[\s\S]*judged by the old settings/);
  await work.ok(['accept', '--why', 'No more tax']);
  assert.match(
    (await work.json(['pr', 'open'])).body,
    /\*\*Weakened\.[\s\S]*```text\ntax is wrong\n```[\s\S]*Accepted by Test: No more tax/,
  );
});
