import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { fakeProgram } from '../../github/setup.ts';
import { STORE } from '../../support/backlog.ts';
import { done, gate, plan, queued } from '../../support/execution.ts';
import { hostedSandbox } from '../../support/hosted.ts';
import { LAUNCHER } from '../../support/paths.ts';
import { outcomeOf } from '../../support/sandbox.ts';

const WORK = 'echo $PATHWAYS_ITEM > $PATHWAYS_ISSUE.txt && git add . && git commit -qm work';
const RUN = ['queue', 'run', '--executor', 'script'];
const scripted = (script, settings = {}) => ({ executors: { script: ['sh', '-c', script] }, ...settings });

test('an executor that lies, hangs, crashes or commits nothing never yields "completed"', async () => {
  const script = `case $PATHWAYS_ISSUE in
    lies) ${WORK}; echo All tests pass;;
    hangs) ${WORK}; sleep 600;;
    crashes) ${WORK}; kill -9 $$;;
    idles) echo I did it all;;
    *) ${WORK};;
  esac`;
  const shop = await queued(
    { lies: { commands: ['false'] }, hangs: {}, crashes: {}, idles: {}, honest: {}, after: { depends_on: ['lies'] } },
    scripted(script),
  );
  const { code, stdout, stderr } = await shop.sandbox.run([...RUN, '--parallel', '5', '--timeout', '0.08']);
  assert.equal(code, 1);
  assert.deepEqual(shop.statuses, {
    lies: 'failed',
    hangs: 'failed',
    crashes: 'failed',
    idles: 'failed',
    honest: 'completed',
    after: 'pending',
  });
  assert.deepEqual(shop.landedFiles(), ['honest.txt']);
  assert.equal(shop.items.hangs.failure_details.error_type, 'timeout');
  assert.match(shop.items.idles.failure_details.message, /no commit[\s\S]*I did it all/);
  assert.match(stdout, /landed, unverified +[0-9a-f]{7} +Issue honest[\s\S]*blocked +Issue after/);
  assert.ok(!stderr.includes('\x1b'));
});

test('the second try gets the failure, and a review can send work back', async () => {
  const script = `if [ $PATHWAYS_ROLE = review ]; then grep -q reviewed $PATHWAYS_ISSUE.txt || { echo 'Add the word reviewed'; echo 'VERDICT: reject'; }; exit 0; fi
    brief=$(cat); { echo first; case "$brief" in *'| no mended'*) echo mended;; esac; case "$brief" in *'word reviewed'*|*'Issue checked'*) echo reviewed;; esac; } > $PATHWAYS_ISSUE.txt; git add .; git commit -qm work`;
  const shop = await queued(
    { checked: { commands: ['grep -q mended checked.txt || { echo no mended; exit 1; }'] }, judged: {} },
    scripted(script),
  );
  const { items } = await shop.sandbox.json([...RUN, '--review']);
  assert.deepEqual(
    items.map(({ receipt }) => receipt.commits.length),
    [2, 2],
  );
});

test('an executor cannot land its own item ahead of the review', async () => {
  const script = `[ $PATHWAYS_ROLE = review ] && exit 1; ${WORK}; node '${LAUNCHER}' queue done S-1 --worker run-$PPID-1; exit 0`;
  const shop = await queued({ a: {} }, scripted(script));
  await shop.sandbox.run([...RUN, '--review']);
  assert.deepEqual([shop.items.a.failure_details?.error_type, shop.landedFiles()], ['review_rejected', []]);
  assert.match(shop.sandbox.read(`${STORE}/logs/${shop.id}/S-1.execute.log`), /belongs to a `queue run`/);
});

test('a missing solution fails the run, whose table tells several queues apart', async () => {
  const shop = await queued({ a: {} }, scripted(WORK));
  const { sandbox } = shop;
  plan(sandbox, { b: {} });
  const { queue_id } = await sandbox.json(['queue', 'add', 'b', '--new']);
  await sandbox.ok(['queue', 'activate', shop.id, queue_id]);
  fs.rmSync(sandbox.path(STORE, 'solutions/a.jsonl'));
  const { code, stdout } = await sandbox.run(RUN);
  assert.equal(code, 1);
  assert.match(stdout, new RegExp(`${queue_id}:S-1 +landed.*\\n${shop.id}:S-1 +blocked.*\\n.*SOL-a is missing`));
});

test('there is no barrier between batches, and an item that is added meanwhile is picked up', async () => {
  const shop = await queued({ slow: {}, quick: {}, next: { depends_on: ['quick'] } });
  const { sandbox } = shop;
  const [nextRan, release] = [gate(sandbox, 'next'), gate(sandbox, 'release')];
  sandbox.write(
    '.claude/pathways.yml',
    scripted(
      `case $PATHWAYS_ISSUE in slow) cat ${release.file};; next) echo > ${nextRan.file};; late) test -f next.txt && echo > ${release.file};; esac; ${WORK}`,
    ),
  );
  const run = sandbox.ok([...RUN, '--parallel', '2']);
  await nextRan.reached();
  plan(sandbox, { late: { depends_on: ['next'] } });
  await sandbox.ok(['queue', 'add', 'late']);
  await run;
  assert.deepEqual(shop.landedFiles(), ['late.txt', 'next.txt', 'quick.txt', 'slow.txt']);
});

for (const signal of ['SIGINT', 'SIGKILL']) {
  test(`${signal} ends the executors, and the next run goes on from their work`, async () => {
    const shop = await queued({ a: {} });
    const { sandbox } = shop;
    const [started, alive] = [gate(sandbox, 'started'), gate(sandbox, 'alive')];
    sandbox.write(
      '.claude/pathways.yml',
      scripted(
        `if [ -f half.txt ]; then ${WORK}; else echo > half.txt; exec 9> ${alive.file}; echo > ${started.file}; sleep 600; fi`,
      ),
    );
    const child = sandbox.start(RUN);
    // The pipe reaches its end only when every process that holds it has ended.
    const [ended, executorEnded] = [outcomeOf(child), alive.reached()];
    await started.reached();
    child.kill(signal);
    await Promise.all([ended, executorEnded]);
    assert.equal(shop.statuses.a, signal === 'SIGINT' ? 'pending' : 'executing');
    await sandbox.ok(RUN);
    assert.deepEqual(shop.landedFiles(), ['a.txt', 'half.txt']);
  });
}

test('a dry run shows the schedule and every command, with no more permission than the work needs', async () => {
  const shop = await queued(
    { a: { commands: ['make a && make b'] }, b: { depends_on: ['a'] } },
    { checks: ['npm test'], setup: ['npm ci'] },
  );
  const { sandbox } = shop;
  const before = sandbox.snapshot();
  const [a, b] = (await sandbox.json(['queue', 'run', '--dry-run'])).items;
  assert.deepEqual([a.setup, a.commands, b.after], [['npm ci'], ['npm test', 'make a && make b'], ['S-1']]);
  assert.deepEqual(
    JSON.parse(a.executor.at(-1)).permissions.allow.filter((rule) => !rule.startsWith('Bash(git ')),
    ['Bash(npm test:*)', 'Bash(make a:*)', 'Bash(make b:*)'],
  );
  fakeProgram(sandbox, 'gemini', 'exit 0');
  const env = { PATH: sandbox.temp };
  assert.equal(
    (await sandbox.json(['queue', 'run', '--dry-run', '--executor', 'auto'], { env })).items[0].executor[0],
    'gemini',
  );
  assert.match(
    await sandbox.refused(['queue', 'run', '--executor', 'codex'], { env }),
    /needs codex, which is not installed/,
  );
  assert.match(await sandbox.refused(['queue', 'run', '--executor', 'clade']), /Did you mean claude/);
  assert.deepEqual(sandbox.snapshot(), before);
});

test('finish checks the merge with a base that moved, and never disturbs uncommitted work', async () => {
  const shop = await queued({ a: {}, b: {} }, { checks: ['test ! -f poison'] });
  const { sandbox } = shop;
  await sandbox.ok(done(await shop.work('w')));
  assert.match(await sandbox.refused(['queue', 'finish']), /1 item of .* has not landed/);
  await sandbox.ok(done(await shop.work('w')));
  sandbox.write('poison', '');
  sandbox.commit('Poison');
  assert.match(await sandbox.refused(['queue', 'finish']), /A check failed on the merge/);
  sandbox.git('rm', '--quiet', 'poison');
  sandbox.commit('Cure');
  sandbox.write('a.txt', 'mine');
  sandbox.write('base.txt', 'edited');
  assert.match(await sandbox.refused(['queue', 'finish']), /uncommitted work .* is in the way[\s\S]*a\.txt/);
  assert.equal(sandbox.read('a.txt'), 'mine');
  sandbox.git('clean', '--force', 'a.txt');
  await sandbox.ok(['queue', 'finish']);
  assert.deepEqual(
    ['a.txt', 'base.txt'].map((file) => sandbox.read(file)),
    ['a\n', 'edited'],
  );
  assert.equal((await sandbox.json(['queue', 'finish'])).how, 'already');

  plan(sandbox, { c: { depends_on: ['a'] } });
  await sandbox.ok(['queue', 'add', 'c']);
  await sandbox.ok(done(await shop.work('w')));
  await sandbox.ok(['queue', 'finish']);
  assert.equal(sandbox.read('c.txt'), 'c\n');
});

test('with GitHub, finish opens one pull request that carries the receipts', async () => {
  const { sandbox, repo } = await hostedSandbox();
  const { url } = repo.addIssue({ title: 'Fix' });
  const shop = await queued({ a: { title: 'A | fixes #9', github_url: url } }, {}, sandbox);
  await sandbox.ok(done(await shop.work('w')));
  for (const _ of [1, 2]) await sandbox.ok(['queue', 'finish']);
  assert.deepEqual(
    repo.pulls.map(({ head, base }) => [head, base]),
    [[shop.branch, 'main']],
  );
  assert.match(
    repo.pulls[0].body,
    /\| S-1 \| a A \\\| fixes issue #9 \| [0-9a-f]{7} \| \*\*unverified\*\* \|[\s\S]*Closes acme\/tray#1/,
  );
});
