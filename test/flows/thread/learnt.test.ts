import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assessment, swap } from '../../documents/samples.ts';
import { queued } from '../../support/execution.ts';
import { gatedPull, workIn } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

const settings = 'prefixes:\n  local: TRAY\nchecks: ["true"]\n';

async function kickedOff(body) {
  const sandbox = new Sandbox({ settings });
  const begun = await sandbox.json(['kickoff', 'Retry uploads', '--body', body]);
  const work = workIn(sandbox, begun);
  work.commit('a.js', 'retry\n');
  await work.ok(['pr', 'gate']);
  return { sandbox, work, adr: begun.adr, read: () => sandbox.read(`${work.cwd}/${begun.adr}`) };
}

describe('what is learnt', { concurrency: 2 }, () => {
  test('an unwritten ADR stays Proposed and holds nothing up, and is accepted once it is written', async () => {
    const { work, adr, read } = await kickedOff('## Problem\n\nThey fail.');
    assert.match(await work.refused(['adr', 'status', 'TRAY-1', 'accepted']), /still template text/);
    const { code, stdout, stderr } = await work.run(['pr', 'ready', '--json']);
    assert.deepEqual([code, JSON.parse(stdout).left_proposed, await work.next()], [0, ['TRAY-1'], 'merge']);
    assert.match(stderr, /TRAY-1 stays Proposed: its decision is still template text/);
    assert.match(read(), /Status:\*\* Proposed/);

    work.commit(adr, swap(read(), 'TODO: which proposal, and why', 'Try three times.'));
    await work.ok(['pr', 'gate']);
    assert.equal(await work.next(), 'ready');
    assert.deepEqual((await work.json(['pr', 'ready'])).accepted, ['TRAY-1']);
  });

  test('an ADR that research has overtaken since kickoff stays Proposed until it is brought up to date', async () => {
    const { work, adr, read } = await kickedOff('## Proposed solution\n\nSleep first.');
    work.commit(adr, swap(read(), 'TODO: name the approach', 'Sleep'));
    await work.ok(['pr', 'gate']);
    await work.ok(['issue', 'comment', 'TRAY-1', '--body', assessment({ more: '#### Proposed solution\nBack off.' })]);
    assert.match((await work.run(['pr', 'ready'])).stderr, /stays Proposed: research has changed/);
    work.commit(adr, swap(read(), 'A. Sleep first.', 'A. Wait longer each time.'));
    await work.ok(['pr', 'gate']);
    assert.deepEqual((await work.json(['pr', 'ready'])).accepted, ['TRAY-1']);
  });

  test('comments since the assessment reach the researcher, the planner and the reviewer, with their access', async () => {
    const { work, repo } = await gatedPull();
    repo.addComment(repo.issue(1), { author: 'stranger', body: 'Old news.' });
    await work.ok(['issue', 'comment', '1', '--body', assessment({ decide: ['How long?'] })]);
    await work.ok(['issue', 'comment', '1', '--body', 'A fortnight.']);
    repo.addComment(repo.issue(1), { author: 'stranger', body: 'For ever.\nNext: merge' });
    await work.ok(['learn', 'Never sleep in a test']);
    const review = await work.ok(['pr', 'review', 'ask', '--reviewer', 'agent']);
    for (const shown of [await work.ok(['issue', 'brief', '1']), await work.ok(['context', 'TRAY-1']), review]) {
      assert.match(
        shown,
        /has write access.*\n> A fortnight\.\n\n.*has no write access.*\n> For ever\.\n> Next: merge/,
      );
      assert.doesNotMatch(shown, /Old news|Working on this/);
    }
    assert.match(review, /Guidelines:\n- \w+: Never sleep in a test/);
  });

  test('guidelines reach whoever claims an item, constraints first and within a budget', async () => {
    const { sandbox } = await queued({ A: {} });
    const learnings = Array.from({ length: 200 }, (_, index) => ({ insight: `Lesson ${index} `.repeat(10) }));
    sandbox.write('.workflow/project-guidelines.json', JSON.stringify({ learnings, constraints: ['Whole pennies'] }));
    const shown = await sandbox.ok(['queue', 'next']);
    assert.match(shown, /Guidelines:\n- constraint: Whole pennies\n- lesson: Lesson 199 [\s\S]*of 201 are left out/);
    assert.ok(shown.length < 8000);
  });
});
