import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readAnnotations, readChecks, readJobLog, requiredChecks } from '../../lib/github/checks.ts';
import {
  accessOf,
  createBranchRuleset,
  hasWriteAccess,
  nextNumber,
  readRepository,
} from '../../lib/github/repository.ts';
import { pushBranch, setUp, times } from './setup.ts';

test('a repository is described, and its next number counts pull requests', async () => {
  const { sandbox, hub, repo, github } = await setUp();
  const fork = hub.addRepository({ owner: 'dev', name: 'tray', parent: repo });
  fork.mergeMethods = ['rebase'];
  assert.deepEqual(await readRepository(github, fork), {
    id: fork.id,
    slug: 'dev/tray',
    url: 'https://github.com/dev/tray',
    defaultBranch: 'main',
    viewer: { id: 'U_dev', login: 'dev' },
    viewerPermission: 'ADMIN',
    mergeMethods: ['rebase'],
    isFork: true,
    parent: 'acme/tray',
  });
  assert.equal(await nextNumber(github), 1);
  pushBranch(sandbox, 'work');
  repo.addIssue();
  repo.addPull({ head: 'work' });
  assert.equal(await nextNumber(github), 3);
});

test('write access is asked for once a person, and being unable to ask is told apart', async () => {
  const { hub, repo, github } = await setUp();
  Object.assign(repo.permissions, { maintainer: 'maintain', triager: 'triage' });
  const logins = ['dev', 'maintainer', 'triager', 'stranger', 'dev[bot]', 'dev'];
  assert.deepEqual(await Promise.all(logins.map((login) => hasWriteAccess(github, login))), [
    true,
    true,
    false,
    false,
    false,
    true,
  ]);
  assert.equal(hub.operations.length, 5);
  repo.refuses.permissions = true;
  assert.deepEqual(
    [await accessOf(hub.connect(), 'dev'), await hasWriteAccess(hub.connect(), 'dev')],
    ['unreadable', false],
  );
});

test('a ruleset is created once, with full refs, where the plan allows', async () => {
  const { hub, repo, github } = await setUp();
  const create = () =>
    createBranchRuleset(github, { name: 'Names', pattern: '^feat/', exclude: ['~DEFAULT_BRANCH', 'queue/**'] });
  repo.refuses.rulesets = true;
  assert.deepEqual(await create(), { kind: 'not-on-plan', reason: "Invalid rule 'branch_name_pattern'" });
  repo.refuses.rulesets = false;
  hub.inject(1, '502-after');
  assert.deepEqual([await create(), await create()], [{ kind: 'created' }, { kind: 'exists' }]);
  assert.deepEqual(
    repo.rulesets.map(({ conditions }) => conditions.refName.exclude),
    [['~DEFAULT_BRANCH', 'refs/heads/queue/**']],
  );
});

test('checks are none, unreadable, or the latest run of each', async () => {
  const { repo, github } = await setUp();
  const oid = repo.tip('main');
  assert.deepEqual(await readChecks(github, oid), { kind: 'none' });
  repo.addCheck(oid, { name: 'rerun', conclusion: 'FAILURE' });
  times(100, (index) => repo.addCheck(oid, { name: `shard ${index}` }));
  repo.addCheck(oid, { name: 'rerun', conclusion: null });
  repo.addCheck(oid, { name: 'build', conclusion: 'TIMED_OUT', workflow: 'Docs' });
  repo.addCheck(oid, { name: 'build', conclusion: 'SKIPPED' });
  repo.addStatus(oid, { name: 'deploy', state: 'PENDING' });
  repo.addStatus(oid, { name: 'deploy', state: 'ERROR' });
  const { checks } = await readChecks(github, oid);
  const named = checks.filter(({ name }) => !name.startsWith('shard')).map(({ name, state }) => `${name} ${state}`);
  assert.deepEqual([checks.length, named], [104, ['rerun pending', 'build failed', 'build passed', 'deploy failed']]);
  repo.refuses.checks = true;
  assert.deepEqual(await readChecks(github, oid), { kind: 'unreadable' });

  repo.requiredChecks.main = ['test'];
  repo.ruledChecks.main = ['test', 'lint'];
  assert.deepEqual(
    [await requiredChecks(github, 'main'), await requiredChecks(github, 'gone')],
    [['test', 'lint'], undefined],
  );
});

test('a failed job has its annotations and its log, and the token stays away from the storage host', async () => {
  const { hub, repo, github } = await setUp();
  const annotations = times(101, (line) => ({ path: 'a.js', line, message: 'Wrong' }));
  repo.addCheck(repo.tip('main'), { conclusion: 'FAILURE', annotations, log: 'not ok 1\r\n' });
  const [check] = (await readChecks(github, repo.tip('main'))).checks;
  assert.deepEqual(
    await readAnnotations(github, check),
    annotations.map((entry) => ({ ...entry, level: 'failure' })),
  );
  assert.deepEqual([await readJobLog(github, check.jobId), await readJobLog(github, 1)], ['not ok 1\n', undefined]);
  assert.deepEqual(
    hub.downloads.map(({ authorization }) => authorization),
    [undefined],
  );
});
