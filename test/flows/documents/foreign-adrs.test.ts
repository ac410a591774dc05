import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Sandbox } from '../../support/sandbox.ts';

const adr = (title, { status = 'Accepted', context = 'It came up.', front = '' } = {}) =>
  `${front}# ${title}\n\n## Status\n\n${status}\n\n## Context\n\n${context}\n\n## Decision\n\n${title}, always.\n`;
const many = (total) =>
  Object.fromEntries(Array.from({ length: total }, (_, n) => [`doc/adr/${n + 1}-a.md`, adr(`Habit number ${n + 1}`)]));
const titles = async (sandbox, ...args) => (await sandbox.json(args)).adrs.map(({ title }) => title);

test("a team's ADRs are found where its tools or a setting say, govern their package, and count in the audit", async () => {
  const sandbox = new Sandbox({
    files: {
      '.adr-dir': './notes/records/\r\n',
      'notes/records/0001-a.md': adr('Everywhere', { status: 'Pending' }),
      'notes/records/0002-b.md': adr('Given up', { status: 'Deprecated' }),
      '.log4brains.yml': 'project:\n  packages:\n    - {path: ./apps/web, adrFolder: ./apps/web/adr}\n',
      'apps/web/adr/20250101-a.md': adr('Web'),
      'apps/api/package.json': '{}',
      'apps/api/design/0001-a.md': adr('Api'),
      'apps/cli/.archgate/adrs/A-001-a.md': adr('Cli', { front: '---\nfiles: ["**/*.ts"]\n---\n' }),
      ...Object.fromEntries(['web', 'api', 'cli', 'bare'].map((app) => [`apps/${app}/a.ts`, 'work();\n'])),
    },
  });
  sandbox.write('.claude/pathways.local.yml', 'adr_folders: [apps/*/design/]\n');
  assert.deepEqual(await titles(sandbox, 'adr', 'list'), ['Everywhere', 'Given up', 'Api', 'Cli', 'Web']);
  assert.deepEqual(await titles(sandbox, 'adr', 'for', 'apps/api/a.ts'), ['Api', 'Everywhere']);
  assert.deepEqual(await titles(sandbox, 'adr', 'for', 'apps/cli/a.ts'), ['Cli', 'Everywhere']);
  const { undocumented, still_proposed, adrs } = await sandbox.json(['adr', 'audit']);
  assert.deepEqual(
    [undocumented.map(({ folder }) => folder), still_proposed.map(({ path }) => path), adrs],
    [['apps/bare'], ['notes/records/0001-a.md'], { live: 4, general: 1 }],
  );
  assert.doesNotMatch(await sandbox.ok(['adr', 'audit']), /pathways adr status/);
  assert.equal((await sandbox.json(['lint'])).errors, 0);
  sandbox.write('.claude/pathways.local.yml', 'adr_folders: [../elsewhere]\n');
  assert.match(await sandbox.refused(['adr', 'list']), /adr_folders.*inside the repository/);
});

test('among dozens, those about the files and the issue come first, and the rest are counted', async () => {
  const sandbox = new Sandbox({
    files: {
      ...many(40),
      'doc/adr/41-a.md': adr('Retry with backoff'),
      'doc/adr/42-a.md': adr('One door', { context: 'See `src/net/upload.ts`.' }),
      'src/net/upload.ts': '',
    },
  });
  const text = await sandbox.ok(['adr', 'for', 'src/net/upload.ts']);
  assert.match(text, /^ADR-42 One door.*\n27 more, ranked lower\. To see all: .* --limit 42/s);
  const { id } = await sandbox.json([
    'issue',
    'create',
    '--data',
    { title: 'Retries never stop', context: 'In src/net/upload.ts' },
  ]);
  const { adrs, cut } = await sandbox.json(['context', id]);
  assert.deepEqual(
    adrs
      .slice(0, 2)
      .map(({ pid }) => pid)
      .sort(),
    ['ADR-41', 'ADR-42'],
  );
  assert.ok(cut.some(({ part }) => part === 'ADRs'));
  assert.equal((await sandbox.ok(['context', id, '--full'])).match(/^ADR-\d+ /gm).length, 42);
});

test('the caches follow edits and new ADRs in worktrees, and may be damaged', async () => {
  const sandbox = new Sandbox({ files: many(12) });
  for (const n of [1, 2, 3, 4, 5]) sandbox.git('worktree', 'add', '--quiet', '-b', `tray-${n}-work`, `../temp/w${n}`);
  const listed = () => titles(sandbox, 'adr', 'list');
  assert.equal((await listed()).length, 12);
  sandbox.write('doc/adr/1-a.md', adr('Habit number X'));
  sandbox.write('../temp/w1/docs/adr/TRAY-1-a.md', adr('Untracked'));
  sandbox.write('../temp/w2/src/new/docs/adr/TRAY-2-a.md', adr('Staged'));
  sandbox.git('-C', '../temp/w2', 'add', '.');
  const now = await listed();
  assert.deepEqual([now[0], ...now.slice(12)], ['Habit number X', 'Untracked', 'Staged']);
  const cache = path.join(sandbox.dir, '.git/pathways/cache');
  assert.deepEqual(fs.readdirSync(cache).sort(), ['adr-texts.json', 'adr-worktrees.json', 'adrs.json']);
  fs.writeFileSync(path.join(cache, 'adrs.json'), '{"cut sh');
  fs.rmSync(path.join(cache, 'adr-worktrees.json'));
  fs.mkdirSync(path.join(cache, 'adr-worktrees.json'));
  assert.deepEqual(await listed(), now);
});
