import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { hostedSandbox } from '../../support/hosted.ts';
import { outcomeOf, Sandbox } from '../../support/sandbox.ts';

const KICKOFF = ['kickoff', 'Fix #7 race', '--type', 'fix'];
const BRANCH = 'tray-1-fix-7-race';

function assertOneOfEverything({ sandbox, repo }, step) {
  assert.deepEqual(
    repo.issues.map(({ labels }) => labels.toSorted()),
    [['bug', 'in progress']],
    step,
  );
  assert.deepEqual(
    repo.pulls.map(({ labels, isDraft, head, base }) => [labels.toSorted(), isDraft, head, base]),
    [[['bug', 'in progress'], true, BRANCH, 'main']],
    step,
  );
  assert.equal(repo.git('log', '--format=%s', `main..${BRANCH}`), 'docs: add the ADR for TRAY-1', step);
  assert.equal(sandbox.git('branch', '--format=%(refname:short)'), `main\n${BRANCH}`, step);
  assert.equal(sandbox.git('worktree', 'list').split('\n').length, 2, step);
  assert.equal(sandbox.read('.workflow/issues/issues.jsonl').match(/\n/g).length, 1, step);
}

test('a dry run prints every name and changes nothing; the real one ends in a draft that links the issue and the ADR', async () => {
  const world = await hostedSandbox();
  const { sandbox, hub, repo } = world;
  const planned = await sandbox.json([...KICKOFF, '--dry-run']);
  assert.deepEqual([hub.mutations, sandbox.exists('.workflow'), sandbox.git('branch')], [[], false, '* main']);
  const done = await sandbox.json(KICKOFF);
  for (const name of ['pid', 'branch', 'worktree', 'adr', 'pr_title']) assert.equal(planned[name], done[name]);
  assertOneOfEverything(world);
  const [pull] = repo.pulls;
  assert.equal(pull.title, 'TRAY-1 Fix issue #7 race');
  assert.ok(
    pull.body.includes(
      `Closes #1\n\nADR: [TRAY-1-fix-7-race.md](${repo.url}/blob/${BRANCH}/docs/adr/TRAY-1-fix-7-race.md)`,
    ),
    pull.body,
  );

  await sandbox.ok(['issue', 'label', 'TRAY-1', 'in-review']);
  const sent = hub.mutations.length;
  const clone = new Sandbox({ settings: false, commit: false });
  hub.attach(clone, repo);
  clone.git('checkout', '--quiet', 'main');
  assert.equal((await clone.json(['kickoff', '#1'])).pr, pull.url);
  assert.equal(hub.mutations.length, sent);
  assert.deepEqual(
    [repo.issue(1).labels, pull.labels].map((labels) => labels.toSorted()),
    Array(2).fill(['bug', 'in review']),
  );
});

test('killed after each mutation in turn, kickoff ends with exactly one of everything', async () => {
  const rehearsal = await hostedSandbox();
  await rehearsal.sandbox.ok(KICKOFF);
  for (const [index, name] of rehearsal.hub.mutations.entries()) {
    const world = await hostedSandbox();
    const child = world.sandbox.start(KICKOFF);
    const ended = outcomeOf(child);
    world.hub.after(index + 1, () => child.kill('SIGKILL') && ended);
    assert.equal((await ended).signal, 'SIGKILL', name);
    await world.sandbox.ok(KICKOFF);
    assertOneOfEverything(world, `mutation ${index + 1}, ${name}`);
  }
});

test('broken at each git step in turn, kickoff ends with exactly one of everything', async () => {
  for (const hook of ['reference-transaction', 'post-checkout', 'pre-commit', 'pre-push']) {
    const world = await hostedSandbox();
    const file = world.sandbox.write(`.git/hooks/${hook}`, `#!/bin/sh\necho "no ${hook}" >&2\nexit 1\n`);
    fs.chmodSync(file, 0o755);
    assert.match(await world.sandbox.refused(KICKOFF), new RegExp(`no ${hook}`));
    fs.rmSync(file);
    await world.sandbox.ok(KICKOFF);
    assertOneOfEverything(world, hook);
  }
});

test('a base that is not pushed is refused before anything is opened; from a pushed one the pull request nests', async () => {
  const { sandbox, hub, repo } = await hostedSandbox();
  sandbox.git('switch', '--quiet', '-c', 'epic');
  sandbox.commit('Begin');
  assert.match(await sandbox.refused(KICKOFF), /epic is not on acme\/tray[\s\S]*git push -u origin epic/);
  assert.deepEqual(hub.mutations, []);
  sandbox.git('push', '--quiet', 'origin', 'epic');
  repo.addPull({ head: 'epic' });
  await sandbox.ok(KICKOFF);
  assert.equal(repo.pulls[1].base, 'epic');
  assert.match(repo.pulls[1].body, /Refs #2\n[\s\S]*Stacked on #1\n/);
});

test('label names are settings', async () => {
  const { sandbox, repo } = await hostedSandbox({
    settings: 'labels: { in_progress: wip, types: { fix: defect } }\nnaming: { branch: "{type}/{n}-{slug}" }\n',
  });
  await sandbox.ok(['mint', 'Race', '--type', 'fix']);
  assert.equal((await sandbox.json(['kickoff', '1'])).branch, 'fix/1-race');
  assert.deepEqual(repo.issue(1).labels.toSorted(), ['defect', 'wip']);
});
