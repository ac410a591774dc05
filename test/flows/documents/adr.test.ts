import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withStatus, withSupersedes } from '../../../lib/documents/adr/status.ts';
import { Sandbox } from '../../support/sandbox.ts';

const adr = (pid, status, front = '') => `${front}# ${pid} Decision ${pid}

- **Status:** ${status}
- **Date:** 2026-01-05

## Problem

| ID | State | Smell |
|----|-------|-------|
| ${pid}.1 | Broken | It breaks |

## Proposals

### Proposal A — One lock \`[cheap]\`

**Closes:** ${pid}.1

### Proposal B — No lock \`[heavy]\`

**Verdict:** Too costly.

**Recommended:** A, because it is small.
`;
const code = (lines) => 'work();\n'.repeat(lines);

const decided = () =>
  new Sandbox({
    files: {
      'src/auth/docs/adr/TRAY-2-lock.md': adr('TRAY-2', 'Accepted'),
      'src/auth/docs/adr/TRAY-3-old.md': adr('TRAY-3', 'Rejected'),
      'docs/adr/TRAY-10-all.md': adr('TRAY-10', 'Proposed'),
      'docs/adr/TRAY-4-sql.md': adr(
        'TRAY-4',
        'Proposed',
        '---\nstatus: accepted\nfiles: ["src/**/*.sql", "!src/legacy/**"]\n---\n',
      ),
      'docs/adr/0001-use-madr.md': '# Use MADR\n',
    },
  });

test('list shows our ADRs in order, and `for` the live ones that govern a path, narrowest first', async () => {
  const sandbox = decided();
  const pids = async (args, options) => (await sandbox.json(['adr', ...args], options)).adrs.map(({ pid }) => pid);
  assert.deepEqual(await pids(['list']), ['TRAY-2', 'TRAY-3', 'TRAY-4', 'TRAY-10']);
  assert.deepEqual(await pids(['list', '--status', 'accepted']), ['TRAY-2', 'TRAY-4']);
  assert.deepEqual(await pids(['for', 'session.ts:12'], { cwd: 'src/auth' }), ['TRAY-2', 'TRAY-10']);
  assert.deepEqual(await pids(['for', 'src/authz/a.ts', 'src/legacy/a.sql']), ['TRAY-10']);
  assert.deepEqual(await pids(['for', 'src/db/new.sql']), ['TRAY-4', 'TRAY-10']);
  assert.match(
    await sandbox.ok(['adr', 'for', 'src/auth']),
    /\(Accepted\)\n {2}Proposal A — One lock\. Recommended: A, because it is small\.\n/,
  );
  assert.match(await sandbox.refused(['adr', 'for', '../elsewhere']), /outside this repository/);
});

test('superseding links both ways, once, and is undone by another status', async () => {
  const sandbox = decided();
  const [old, next] = ['src/auth/docs/adr/TRAY-2-lock.md', 'docs/adr/TRAY-10-all.md'];
  sandbox.write(next, sandbox.read(next).replaceAll('\n', '\r\n'));
  const before = [sandbox.read(old), sandbox.read(next)];
  assert.match(await sandbox.refused(['adr', 'status', 'TRAY-2', 'superseded'], { code: 2 }), /--by/);
  assert.match(await sandbox.refused(['adr', 'status', 'TRAY-2', 'superseded', '--by', 'TRAY-9']), /TRAY-9 has no ADR/);
  await sandbox.ok(['adr', 'status', 'TRAY-2', 'superseded', '--by', 'TRAY-10']);
  assert.deepEqual((await sandbox.json(['adr', 'status', '2', 'Superseded by TRAY-10'])).changed, []);
  assert.equal(
    sandbox.read(old),
    before[0].replace('Accepted', 'Superseded by [TRAY-10](../../../../docs/adr/TRAY-10-all.md)'),
  );
  assert.equal(
    sandbox.read(next),
    before[1].replace('01-05', '01-05\r\n- **Supersedes:** [TRAY-2](../../src/auth/docs/adr/TRAY-2-lock.md)'),
  );
  assert.match(
    await sandbox.refused(['adr', 'status', 'TRAY-10', 'superseded', '--by', 'TRAY-2']),
    /itself superseded/,
  );
  await sandbox.ok(['adr', 'status', 'TRAY-2', 'accepted']);
  assert.deepEqual([sandbox.read(old), sandbox.read(next)], before);
});

test('a status is set wherever the ADR states it', () => {
  const cases = [
    ['# T\n\n**Status**: Proposed  \n**Issue:** #4\n', '# T\n\n**Status**: Accepted  \n**Issue:** #4\n'],
    [
      '---\nstatus: proposed # soon\n---\n# T\n\n- **Status:** Proposed\n',
      '---\nstatus: accepted # soon\n---\n# T\n\n- **Status:** Accepted\n',
    ],
    ['---\nstatus: Proposed\n---\n# T\n', '---\nstatus: Accepted\n---\n# T\n'],
    ['# T\n\n## Status\n\nProposed\n', '# T\n\n## Status\n\nAccepted\n'],
    ['# T\n\n## Problem\n', '# T\n\n- **Status:** Accepted\n\n## Problem\n'],
  ];
  for (const [before, after] of cases) assert.equal(withStatus(before, 'Accepted'), after);
  assert.equal(
    withSupersedes('- **Supersedes:** TRAY-11\n', 'TRAY-1', '[TRAY-1](a.md)'),
    '- **Supersedes:** TRAY-11, [TRAY-1](a.md)\n',
  );
});

test('audit ranks the folders without an ADR, and lists what is merged and still Proposed', async () => {
  const sandbox = decided();
  for (const [file, lines] of Object.entries({
    'src/auth/a.ts': 900,
    'src/big/a.ts': 300,
    'src/big/deep/b.ts': 20,
    'src/big/a.test.ts': 999,
    'src/db/a.sql': 500,
  }))
    sandbox.write(file, code(lines));
  sandbox.commit('Add code');
  for (const lines of [1, 2, 3]) {
    sandbox.write('src/hot é/a.ts', code(lines));
    sandbox.commit('Change it again');
  }
  sandbox.git('switch', '-c', 'side');
  sandbox.write('docs/adr/TRAY-11-unmerged.md', adr('TRAY-11', 'Proposed'));
  sandbox.commit('Propose');
  const { undocumented, still_proposed } = await sandbox.json(['adr', 'audit']);
  assert.deepEqual(undocumented, [
    { folder: 'src/big', files: 2, lines: 320, churn: 1 },
    { folder: 'src/hot é', files: 1, lines: 3, churn: 3 },
  ]);
  assert.deepEqual(
    still_proposed.map(({ pid }) => pid),
    ['TRAY-10'],
  );
  assert.equal((await sandbox.json(['adr', 'audit', '--by', 'churn'])).undocumented[0].folder, 'src/hot é');
});

test('kickoff puts the ADR in the one feature folder that the affected files share', async () => {
  const sandbox = new Sandbox({
    files: Object.fromEntries(
      ['src/auth/a.ts', 'src/auth/jwt/b.ts', 'src/net/c.ts', 'test/a.test.ts'].map((file) => [file, code(9)]),
    ),
  });
  const placed = async (body) =>
    (await sandbox.json(['kickoff', 'Fix', '--dry-run', '--body', `## Problem\n\n${body}`])).adr.replace(
      'docs/adr/TRAY-1-fix.md',
      '',
    );
  assert.equal(
    await placed(
      'See src/auth/a.ts:3, `src/auth/jwt/b.ts` and test/a.test.ts:1, and/or https://x.example/src/net/c.ts',
    ),
    'src/auth/',
  );
  assert.equal(await placed('See src/auth/a.ts:3 and src/net/c.ts:1.'), '');
  assert.equal(await placed('No file at all.'), '');
  const { id } = await sandbox.json(['issue', 'create', '--data', { title: 'Net', affected_components: ['src/net'] }]);
  assert.equal((await sandbox.json(['kickoff', id])).adr, 'src/net/docs/adr/TRAY-1-net.md');
});

test('--retrofit starts a Documented ADR in the folder, once', async () => {
  const sandbox = new Sandbox({ files: { 'src/auth/small.ts': code(1), 'src/auth/large.ts': code(50) } });
  const { pid, adr: file, worktree } = await sandbox.json(['kickoff', '--retrofit', 'src/auth']);
  assert.equal(file, 'src/auth/docs/adr/TRAY-1-document-src-auth.md');
  assert.match(
    sandbox.read(`${worktree}/${file}`),
    /\*\*Status:\*\* Documented[\s\S]*large\.ts`\n- `src\/auth\/small\.ts/,
  );
  assert.equal((await sandbox.json(['lint'], { cwd: worktree })).errors, 0);
  assert.match(await sandbox.ok(['adr', 'for', 'src/auth/small.ts']), /\(Documented, not merged yet\)/);
  assert.equal((await sandbox.json(['adr', 'audit'])).undocumented[0].unmerged_adr, pid);
  assert.equal((await sandbox.json(['kickoff', '--retrofit', 'src/auth/'])).pid, pid);
  assert.match(await sandbox.refused(['kickoff', '--retrofit', 'src/nope']), /nothing to document/);
});
