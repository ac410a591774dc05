import assert from 'node:assert/strict';
import { test } from 'node:test';
import { done, queued } from '../../support/execution.ts';
import { Sandbox } from '../../support/sandbox.ts';

/** Like Node's search for packages, the check looks in the folders above it. */
const CHECK = 'cat tools.cfg ../../tools.cfg ../../../tools.cfg | grep tools && test ! -e broken';

function project(settings) {
  const text = JSON.stringify({ checks: [CHECK], ...settings });
  return new Sandbox({ settings: text, files: { '.gitignore': 'tools.cfg\n', 'tools.cfg': 'tools' } });
}

const kindsOf = ({ concerns }) => concerns.map(({ kind }) => kind);

for (const flags of [[], ['--here']]) {
  const where = flags[0] ?? 'from a worktree';

  test(`under report, work that can only pass inside the project lands unverified, ${where}`, async () => {
    const shop = await queued({ a: {} }, {}, project({}));
    await shop.sandbox.ok(done(await shop.work('w', undefined, ...flags)));
    const { receipt } = shop.items.a;
    assert.deepEqual([receipt.verified, kindsOf(receipt)], [false, ['not-isolated']]);
    assert.match(receipt.concerns[0].message, /Git ignores tools\.cfg/);
    assert.doesNotMatch(shop.sandbox.git('worktree', 'list'), /pathways-check/);
    assert.ok(shop.sandbox.exists('tools.cfg'));
  });

  test(`under enforce it is refused with the likely cause, ${where}`, async () => {
    const shop = await queued({ a: {} }, {}, project({ proof: 'enforce' }));
    assert.match(await shop.sandbox.refused(done(await shop.work('w', undefined, ...flags))), /Git ignores tools\.cfg/);
  });
}

async function gate(settings, file) {
  const sandbox = project(settings);
  const { worktree } = await sandbox.json(['start', 'Tidy up']);
  sandbox.write(`${worktree}/${file}`, '');
  sandbox.commit('Tidy', worktree);
  return sandbox.run(['pr', 'gate', '--json'], { cwd: worktree });
}

test('the gate falls back under report alone, and a broken change fails there too', async () => {
  const [reported, broken, enforced] = await Promise.all([
    gate({}, 'a.txt'),
    gate({}, 'broken'),
    gate({ proof: 'enforce' }, 'a.txt'),
  ]);
  assert.deepEqual([reported.code, broken.code, enforced.code], [0, 1, 1]);
  const verdict = JSON.parse(reported.stdout);
  assert.deepEqual([verdict.verified, kindsOf(verdict)], [false, ['not-isolated']]);
});
