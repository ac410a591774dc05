import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startGitHub } from '../../support/github/index.ts';
import { hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

async function copyOfKit(settings) {
  const sandbox = new Sandbox({ settings, files: { 'a.txt': 'a\n' } });
  const hub = await startGitHub(sandbox, { owner: 'dev', name: 'shop' });
  const kit = hub.addRepository({ owner: 'vendor', name: 'kit' });
  hub.attach(sandbox, kit, 'upstream');
  kit.permissions.dev = 'read';
  return { sandbox, hub, kit };
}

test("init takes `upstream` only for a fork's ancestor", async () => {
  const { sandbox, hub, kit } = await copyOfKit(false);
  const tracker = async () => (await sandbox.json(['init', '--dry-run'])).tracker;
  assert.equal(await tracker(), 'dev/shop');
  sandbox.git('remote', 'remove', 'origin');
  assert.equal(await tracker(), 'local');
  const parent = hub.addRepository({ owner: 'team', name: 'kit', parent: kit });
  hub.attach(sandbox, hub.addRepository({ owner: 'dev', name: 'kit', parent }));
  assert.equal(await tracker(), 'vendor/kit');
});

test('a prefix that came with a starter kit files nothing there, and the advice works', async () => {
  const { sandbox, hub, kit } = await copyOfKit('prefixes:\n  vendor/kit: KIT\n');
  assert.match(await sandbox.refused(['mint', 'Prices']), /no fork[\s\S]*git config remote.origin.gh-resolved base/);
  sandbox.git('config', 'remote.origin.gh-resolved', 'base');
  await sandbox.ok(['init']);
  await sandbox.ok(['mint', 'Prices']);
  assert.deepEqual([kit.issues.length, hub.repo.issues.length], [0, 1]);
});

test("GitHub's default branch wins over a stale origin/HEAD", async () => {
  const { sandbox, repo } = await hostedSandbox();
  sandbox.git('push', '--quiet', 'origin', 'main:develop');
  repo.defaultBranch = 'develop';
  sandbox.git('switch', '--quiet', '--detach');
  await sandbox.ok(['kickoff', 'Race']);
  assert.equal(repo.pulls[0].base, 'develop');
});
