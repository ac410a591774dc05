import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assessment, swap } from '../../documents/samples.ts';
import { Sandbox } from '../../support/sandbox.ts';

const BODY = '## Problem\n\nUploads fail.\n';

describe('the local tracker', { concurrency: 2 }, () => {
  test('refuses a malformed assessment, and compacts after a good one', async () => {
    const box = new Sandbox({ files: { 'a.js': 'one\n' } });
    await box.ok(['mint', 'Fix uploads', '--body-file', '-'], { input: BODY });
    const comment = ['issue', 'comment', '#1', '--body-file', '-'];
    const before = box.snapshot();
    assert.match(
      await box.refused(comment, { input: assessment({ verified: ['A guess'] }) }),
      /:10:1 error assessment-evidence/,
    );
    assert.deepEqual(box.snapshot(), before);

    await box.ok(comment, { input: '### Research 1\nA hunch.' });
    await box.ok(comment, { input: assessment({ decide: ['Retry?'], verified: ['It races — a.js:1'] }) });
    const { body, comments } = await box.json(['issue', 'body', 'tray-1', '--comments']);
    assert.equal(comments.length, 2);
    assert.match(
      body,
      /Uploads fail\.[\s\S]*- It races — a.js:1[\s\S]*\[Ship-readiness 1\]\(comment-2.md\) — Found it\./,
    );

    await box.ok(['issue', 'edit', '1', '--body-file', '-'], { input: swap(body, '[ ]', '[x]') });
    const ticked = box.snapshot();
    assert.match(await box.ok(['issue', 'compact', '1', '--dry-run']), /^-- \[x\] Retry\?$/m);
    assert.deepEqual(box.snapshot(), ticked);
    await box.ok(['issue', 'compact', '1']);
    assert.doesNotMatch(await box.ok(['issue', 'body', '1']), /Retry/);
    assert.match(await box.refused(['issue', 'body', '9']), /no issue TRAY-9/);
  });

  test('numbers parallel mints apart, from above every ADR and branch', async () => {
    const box = new Sandbox({ files: { 'src/a/docs/adr/TRAY-7-x.md': '', 'docs/adr/SYNC-90-x.md': '' } });
    assert.equal((await box.json(['mint', 'Dry', '--dry-run'])).pid, 'TRAY-8');
    box.git('branch', 'tray-11-old');
    box.git('branch', 'release-2026-12');
    const minted = await Promise.all(['A', 'B', 'C', 'D'].map((title) => box.json(['mint', title])));
    assert.deepEqual(minted.map(({ pid }) => pid).sort(), ['TRAY-12', 'TRAY-13', 'TRAY-14', 'TRAY-15']);
  });

  test('mints a record once, and keeps its id', async () => {
    const box = new Sandbox();
    const { id } = await box.json(['issue', 'create'], { input: { title: 'Fix uploads' } });
    const both = await Promise.all([box.json(['mint', id]), box.json(['mint', id])]);
    for (const minted of both) assert.deepEqual([minted.id, minted.pid], [id, 'TRAY-1']);
  });
});
