import assert from 'node:assert/strict';
import { test } from 'node:test';
import { done, queued } from '../../support/execution.ts';
import { hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

test('a queue goes round a branch named pathways', async () => {
  const shop = await queued({ a: {} });
  shop.sandbox.git('branch', 'pathways');
  shop.sandbox.git('pack-refs', '--all');
  await shop.sandbox.ok(done(await shop.work('A')));
  assert.equal(shop.sandbox.git('show', `pathways-queues/${shop.id.toLowerCase()}/integration:a.txt`), 'a');
});

test("a branch in the way of the work's name is refused before anything is noted", async () => {
  const sandbox = new Sandbox();
  sandbox.git('branch', 'feat');
  assert.match(await sandbox.refused(['start', 'Retry']), /feat\/retry while there is one called feat/);
  assert.doesNotMatch(sandbox.read('.git/config'), /pathways/);
});

test("--stay is refused on GitHub's default branch, whatever origin/HEAD says", async () => {
  const { sandbox, repo } = await hostedSandbox();
  sandbox.git('switch', '--quiet', '--create', 'develop');
  sandbox.git('push', '--quiet', 'origin', 'develop');
  repo.defaultBranch = 'develop';
  assert.match(await sandbox.refused(['start', 'Retry', '--stay', '--dry-run']), /develop is the default branch/);
});
