import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { ISSUES, issueRecord, jsonLines } from '../support/backlog.ts';
import { done, queued } from '../support/execution.ts';
import { Sandbox } from '../support/sandbox.ts';

test('past a limit on size, nesting or count comes a clear refusal, and nothing is written', async () => {
  const sandbox = new Sandbox();
  const deep = `{"title":"Deep","x":${'['.repeat(50_000)}${']'.repeat(50_000)}}`;
  assert.match(await sandbox.refused(['issue', 'create'], { input: deep }), /more than 64 levels of nesting/);
  const wide = `{"title":"Wide \\" [","x":[${'[],'.repeat(1_000_000)}1]}`;
  assert.match(await sandbox.refused(['issue', 'create'], { input: wide }), /more than 1,000,000 lists and objects/);
  fs.truncateSync(sandbox.write('big.md', ''), 17 * 2 ** 20);
  assert.match(await sandbox.refused(['mint', 'Big', '--body-file', 'big.md']), /big\.md is larger than 16 MB/);
  assert.equal(sandbox.exists('.workflow'), false);
  const { findings } = JSON.parse(
    (await sandbox.run(['lint', sandbox.write('docs/pathways.html', '<div>'.repeat(5000)), '--json'])).stdout,
  );
  assert.match(findings[0].message, /nested more than 200 deep/);

  sandbox.write(
    ISSUES,
    jsonLines(Array.from({ length: 50_001 }, (_, index) => issueRecord(`I-${index}`, { status: 'planned' }))),
  );
  assert.match(await sandbox.refused(['queue', 'form']), /more than 50,000 issues/);
  fs.truncateSync(sandbox.path(ISSUES), 257 * 2 ** 20);
  assert.match(await sandbox.refused(['issue', 'list']), /issues\.jsonl is larger than 256 MB/);
});

test('an item lands in a path with spaces and non-ASCII letters, from a detached HEAD', async () => {
  const sandbox = new Sandbox({ name: 'mön projekt 启动', settings: 'checks: ["test -f \'grüße und mehr.txt\'"]' });
  sandbox.git('switch', '--quiet', '--detach');
  const shop = await queued({ a: { files: ['grüße und mehr.txt'] } }, {}, sandbox);
  const { receipt } = await sandbox.json(done(await shop.work('w')));
  assert.deepEqual([receipt.files, receipt.undeclared_files], [['grüße und mehr.txt'], []]);
  assert.equal((await sandbox.json(['queue', 'finish'])).base, 'main');
});

test('outside a repository, or before its first commit, each verb works or says what is missing', async () => {
  const verbs = [
    'init',
    'status',
    'doctor',
    'lint',
    'clean',
    'mint T',
    'kickoff T',
    'start T',
    'issue list',
    'adr audit',
    'queue next',
    'pr gate',
    'journal list',
    'plan batches',
  ];
  const places = [
    [new Sandbox({ git: false, settings: false }), /not in a git repository\.\n.*git init/],
    [new Sandbox({ commit: false }), /no commit/],
  ];
  for (const [sandbox, message] of places) {
    for (const verb of verbs) {
      const { code, stdout, stderr } = await sandbox.run(verb.split(' '));
      if (code !== 0 || !sandbox.exists('.git')) assert.match(stderr + stdout, message, verb);
    }
  }
});

test('a long result comes out whole, wherever its characters fall', async () => {
  const sandbox = new Sandbox();
  const body = `x${'😀'.repeat(40_000)}é\n`;
  await sandbox.ok(['mint', 'Long', '--body-file', '-'], { input: body });
  assert.equal(await sandbox.ok(['issue', 'body', 'TRAY-1']), body);
});
