import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { fakeProgram } from '../github/setup.ts';
import { assessmentOf, hostedSandbox } from '../support/hosted.ts';
import { Sandbox } from '../support/sandbox.ts';

const TRACKERS = {
  local: async () => new Sandbox({ files: { 'src/a.js': 'one\n' } }),
  GitHub: async () => (await hostedSandbox()).sandbox,
};

for (const [name, setUp] of Object.entries(TRACKERS)) {
  describe(`the ${name} tracker`, () => {
    test('holds a thread: numbered rounds, an assessment folded in once, and a brief', async () => {
      const sandbox = await setUp();
      assert.equal((await sandbox.json(['mint', 'Fix it', '--body', '## Problem\n\nIt breaks.\n'])).pid, 'TRAY-1');
      const round = async (kind, body) =>
        (await sandbox.json(['issue', 'comment', '#1', '--as', kind, '--body', body])).heading;
      assert.deepEqual(
        [
          await round('research', 'a'),
          await round('user-test', 'b'),
          await round('research', '### Research 9\n\nc'),
          await round('research', 'c'),
        ],
        ['Research 1', 'User test 1', 'Research 2', 'Research 2'],
      );
      for (const _ of [1, 2])
        await sandbox.ok(['issue', 'comment', 'TRAY-1', '--body', assessmentOf('it races', 'Lock it?')]);
      const { body, comments } = await sandbox.json(['issue', 'body', 'tray-1', '--comments']);
      assert.equal(comments.length, 4);
      assert.match(
        body,
        /It breaks\.[\s\S]*- it races — src\/a\.js:1\n[\s\S]*- \[ \] Lock it\?\n[\s\S]*\[Ship-readiness 1\]\([^\n]*\n$/,
      );
      const brief = await sandbox.ok(['issue', 'brief', 'TRAY-1']);
      assert.match(brief, /> It breaks\.[\s\S]*who has write access[^\n]*\n> ### Ship-readiness/);
      assert.doesNotMatch(brief, /Research 1/);

      const words = 'TRAY-1: Fix it.\nWe found that it races.\nRecommendation: dig deeper.\n';
      fakeProgram(sandbox, 'say', 'exit 1');
      fakeProgram(sandbox, 'espeak-ng', 'exit 1');
      assert.equal(await sandbox.ok(['issue', 'say', 'TRAY-1']), words);
      fakeProgram(sandbox, 'espeak-ng', 'cat > "$3"');
      assert.equal((await sandbox.json(['issue', 'say', 'TRAY-1', '--out', 'said.wav'])).voice, 'espeak-ng');
      assert.equal(`${sandbox.read('said.wav')}\n`, words);
    });

    test('takes the newest plan without its private blocks, and stops if someone changed those sections', async () => {
      const sandbox = await setUp();
      await sandbox.ok(['mint', 'Fix it', '--body', '## Problem\n\nIt breaks.\n\n## Notes\n\nMine.\n']);
      fs.utimesSync(sandbox.write('docs/plans/old.md', 'Stale'), 1, 1);
      const plan = (step) =>
        `# Plan\n\n## Steps\n\n${step}\n<!-- not-flushed -->\nsecret\n<!-- /not-flushed -->\n\n## Acceptance criteria\n\n- It holds\n`;
      sandbox.write('.claude/plans/new.md', plan('Lock.'));
      await sandbox.ok(['issue', 'edit', 'TRAY-1', '--plan', '--json']);
      sandbox.write('.claude/plans/new.md', plan('Lock twice.'));
      await sandbox.ok(['issue', 'edit', 'TRAY-1', '--plan']);
      const body = await sandbox.ok(['issue', 'body', 'TRAY-1']);
      assert.equal(
        body.replace(/^<!--.*\n/, ''),
        '## Problem\n\nIt breaks.\n\n## Notes\n\nMine.\n\n## Proposed solution\n\n### Steps\n\nLock twice.\n\n## Acceptance criteria\n\n- It holds\n',
      );

      await sandbox.ok(['issue', 'edit', 'TRAY-1', '--body', body.replace('- It holds', '- It holds\n- And is fast')]);
      assert.match(
        await sandbox.refused(['issue', 'edit', 'TRAY-1', '--plan']),
        /changed the solution or the acceptance[\s\S]*-- And is fast/,
      );
      await sandbox.ok(['issue', 'edit', 'TRAY-1', '--plan', '--force']);
      sandbox.write('open.md', 'Public\n\n<!-- not-flushed -->\nsecret');
      assert.match(
        await sandbox.refused(['issue', 'edit', 'TRAY-1', '--plan', 'open.md']),
        /open\.md:3 begins a not-flushed block that never ends/,
      );
    });

    test('closes an epic with its last sub-issue', async () => {
      const sandbox = await setUp();
      await sandbox.ok(['mint', 'Epic']);
      assert.match(await sandbox.refused(['mint', 'Orphan', '--parent', 'TRAY-9']), /no issue/);
      for (const title of ['One', 'Two']) await sandbox.ok(['mint', title, '--parent', 'TRAY-1']);
      assert.deepEqual((await sandbox.json(['issue', 'close', 'TRAY-2'])).closed_epics, []);
      assert.deepEqual((await sandbox.json(['issue', 'close', 'TRAY-3'])).closed_epics, ['TRAY-1']);
      assert.equal((await sandbox.json(['issue', 'brief', 'TRAY-1'])).state, 'closed');
    });

    test('mints a record once, however many ask at the same time', async () => {
      const sandbox = await setUp();
      const { id } = await sandbox.json(['issue', 'create', '--title', 'Once']);
      const minted = await Promise.all([1, 2, 3].map(() => sandbox.json(['mint', id])));
      assert.deepEqual(
        minted.map((one) => `${one.id} ${one.pid}`),
        Array(3).fill(`${id} TRAY-1`),
      );
    });
  });
}
