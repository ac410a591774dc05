import assert from 'node:assert/strict';
import { test } from 'node:test';
import { activityOf } from '../../lib/flows/execution/activity.ts';
import { STORE } from '../support/backlog.ts';
import { gate, queued } from '../support/execution.ts';
import { outcomeOf } from '../support/sandbox.ts';
import { benchFor } from './bench.ts';

const scripted = (script) => ({ executors: { script: ['sh', '-c', script] } });

test("an own executor gets its variables, and its log keeps every start's plain text", async () => {
  const script = `cat; echo
    printf '\\033[31m%s\\033[0m\\n' "$PATHWAYS_ATTEMPT,$PATHWAYS_MODEL,$PATHWAYS_RESUME,$PATHWAYS_BUDGET_USD,$PATHWAYS_ROLE"`;
  const shop = await queued({ a: {} }, scripted(script));
  const { start, project } = await benchFor(shop, 'script', { ...shop.sandbox.env, PATHWAYS_MODEL: 'inherited' });
  assert.deepEqual(activityOf(project, shop.id, 'S-1'), []);
  assert.deepEqual((await start({ brief: 'BLOCKED: once' })).lines, ['BLOCKED: once', '1,,,,execute']);
  const again = await start({ model: 'm', resume: 'c', budgetUsd: 0.5, env: { PATHWAYS_ROLE: 'last' } });
  assert.deepEqual([again.lines, again.blocked], [['The brief.', '1,m,c,0.5,last'], undefined]);
  assert.match(
    shop.sandbox.read(`${STORE}/logs/${shop.id}/S-1.execute.log`),
    /\nBLOCKED: once\n[\s\S]*\nThe brief\.\n/,
  );

  await start({ attempt: 2 });
  assert.ok(shop.sandbox.exists(`${STORE}/logs/${shop.id}/S-1.execute-2.log`));
  assert.equal((await start({ budgetUsd: 0 })).isOverBudget, true);
  assert.deepEqual(activityOf(project, shop.id, 'S-1'), ['The brief.', '2,,,,execute']);
  const { logs } = await shop.sandbox.json(['queue', 'logs', 'S-1']);
  assert.deepEqual(
    logs.map(({ attempt, lines }) => [attempt, lines[0]]),
    [
      [1, 'BLOCKED: once'],
      [1, 'The brief.'],
      [2, 'The brief.'],
    ],
  );
});

test('the end of a long output is found, even with no line break after it', async () => {
  const shop = await queued({ a: {} }, scripted(`seq 400000; printf '{"status":"done","tokens":5}'`));
  const { start, project } = await benchFor(shop, 'script');
  const { lines, tokens } = await start();
  assert.deepEqual([lines.length, lines.at(-2), tokens], [60, '400000', 5]);
  assert.deepEqual(activityOf(project, shop.id, 'S-1'), lines.slice(-5));
});

test('queue logs reads a log that has no record, and refuses an unknown item', async () => {
  const { sandbox, id } = await queued({ a: {} });
  assert.match(await sandbox.ok(['queue', 'logs']), /No executor has run yet/);
  sandbox.write(`${STORE}/logs/${id}/S-1.execute.log`, 'Plain words\n');
  assert.match(await sandbox.ok(['queue', 'logs']), /S-1.*\n {2}Plain words/);
  assert.match(await sandbox.ok(['queue', 'logs', '--follow']), /Plain words\nNothing is running/);
  assert.match(await sandbox.refused(['queue', 'logs', 'S-9']), /no item S-9/);
});

test('queue logs --follow shows each line once as it comes, and ends with the run', async () => {
  const shop = await queued({ a: {}, b: { depends_on: ['a'] } });
  const { sandbox } = shop;
  const [started, release] = [gate(sandbox, 'started'), gate(sandbox, 'release')];
  sandbox.write(
    '.claude/pathways.yml',
    scripted(`echo begin $PATHWAYS_ISSUE; if [ $PATHWAYS_ISSUE = a ]; then echo > ${started.file}; cat ${release.file}; fi
      echo > $PATHWAYS_ISSUE.txt; git add .; git commit -qm work; echo end $PATHWAYS_ISSUE`),
  );
  const run = sandbox.ok(['queue', 'run', '--executor', 'script']);
  await started.reached();
  assert.equal((await sandbox.json(['queue', 'logs'])).logs[0].running, true);
  const follower = sandbox.start(['queue', 'logs', '--follow']);
  const followed = outcomeOf(follower);
  follower.stdout.once('data', release.open);
  const [{ code, stdout }] = await Promise.all([followed, run]);
  assert.deepEqual([code, stdout.match(/(?<=^ {2}).*/gm)], [0, ['begin a', 'end a', 'begin b', 'end b']]);
  const { logs } = await sandbox.json(['queue', 'logs']);
  assert.deepEqual(
    logs.map(({ item_id, running }) => [item_id, running]),
    [
      ['S-1', false],
      ['S-2', false],
    ],
  );
});
