import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

const ISSUE = '## Acceptance criteria\n\n- [ ] Retries | thrice\n- [ ] It never fixes #9\n';
const TEMPLATE = '## Description\n\n<!-- Say what. -->\n\n## Testing\n\n## Checklist\n\n- [ ] Docs\n';
const SECRET = [
  'journal',
  'add',
  'Dodge the Zephyr patent',
  '--why',
  'Counsel says claim nine covers jitter',
  '--internal',
];
const PROSE = {
  summary: 'Uploads retry.',
  requirements: [
    { id: 'AC1', status: 'Met', evidence: ['src/net/retry.js:2'] },
    { id: 'AC2', status: 'Interpreted', note: 'Read loosely.' },
  ],
  connections: 'The uploader calls it.',
  verify: ['Pull the cable.'],
  unrelated: ['This closes #7, some day.'],
};

test('a branch goes through the journal, the gate and the report into the template, and internal text goes nowhere', async () => {
  const files = { 'src/a.js': 'one\n', '.github/PULL_REQUEST_TEMPLATE.md': TEMPLATE };
  const { sandbox, hub, repo } = await hostedSandbox({ settings: 'checks: ["true"]\n', files });
  const issue = repo.addIssue({ title: 'Retry uploads', body: ISSUE });
  const env = { CLAUDE_CODE_SESSION_ID: 'abc-1', CLAUDE_CODE_ENTRYPOINT: 'cli' };
  await sandbox.ok(['start', '1', '--here'], { env });
  assert.match(await sandbox.ok(['pr', 'report']), /^There is nothing to analyse/);

  sandbox.write('src/net/retry.js', 'one\ntwo\n');
  sandbox.commit('Retry');
  await sandbox.ok(['journal', 'add', 'Back off', '--why', 'The server asks for it']);
  await sandbox.ok(SECRET);
  assert.equal((await sandbox.json(SECRET)).committed, false);
  assert.match(await sandbox.ok(['journal', 'list', '--internal']), /Back off[\s\S]*Zephyr/);
  assert.match(await sandbox.refused(['progress', '--note', 'We dodge the *Zephyr* patent']), /give away/);

  const asked = await sandbox.ok(['pr', 'report']);
  assert.match(asked, /No prose was supplied[\s\S]*full, for a new module[\s\S]*> AC2: It never[\s\S]*"id": "AC2"/);
  const leaky = { ...PROSE, verify: ['COUNSEL says claim nine covers it'] };
  assert.match(await sandbox.refused(['pr', 'report', '--prose', leaky]), /verify repeats words of \.decisions/);
  const wrong = { ...PROSE, requirements: [{ id: 'AC1', status: 'Met', evidence: ['src/net/retry.js:3'] }] };
  assert.match(await sandbox.refused(['pr', 'report', '--prose', wrong]), /no row for AC2\n.*has lines 1 to 2/);
  await sandbox.ok(['pr', 'report', '--prose', PROSE]);

  assert.match(await sandbox.refused(['pr', 'open']), /pathways pr gate/);
  await sandbox.ok(['pr', 'gate']);
  const opened = await sandbox.json(['pr', 'open']);
  const [pull] = repo.pulls;
  assert.deepEqual([opened.created, opened.draft, repo.pulls.length], [false, true, 1]);
  assert.equal(repo.tip(pull.head), sandbox.git('rev-parse', 'HEAD'));
  const inOrder = [
    'Closes #1',
    '## Description',
    'Uploads retry.',
    '| Retries \\| thrice | Met | `src/net/retry.js:2` |',
    'fixes issue #9 | Interpreted',
    '**Back off**',
    '**Internal decision**',
    'closes issue #7',
    '## Testing',
    '`true` passed',
    '- [ ] Docs',
    '| `abc-1` | cli |',
  ];
  inOrder.reduce((from, text) => {
    assert.ok(pull.body.includes(text, from), `${text}\n\n${pull.body}`);
    return pull.body.indexOf(text, from);
  }, 0);
  assert.match(issue.comments[0].body, /- \[x\] pull-request/);
  assert.equal((await sandbox.json(['pr', 'sync'])).changed, false);

  pull.body = pull.body.replace('- [ ] Docs', '- [x] Docs').replaceAll('\n', '\r\n');
  sandbox.git('rm', '--quiet', 'src/net/retry.js');
  sandbox.write('src/a.js', 'two\n');
  sandbox.commit('Move it');
  await sandbox.ok(['pr', 'sync', '--partial']);
  assert.doesNotMatch(pull.body, /stale|journal|acceptance criteria/i);
  assert.match(pull.body, /Refs #1[\s\S]*Not Addressed[\s\S]*has not judged[\s\S]*- \[x\] Docs/);
  fs.rmSync(sandbox.path('.workflow/issues/reports'), { recursive: true });
  await sandbox.ok(['pr', 'open', '--draft']);
  assert.match(pull.body, /Refs #1[\s\S]*Uploads retry\./);

  const everything = [
    JSON.stringify(hub.operations),
    sandbox.git('log', '--all', '--patch'),
    JSON.stringify(sandbox.snapshot()),
  ];
  assert.doesNotMatch(everything.join(), /zephyr|counsel/i);
});

test('a branch that was made by hand, with no issue, opens ready for review', async () => {
  const { sandbox, repo } = await hostedSandbox();
  assert.match(await sandbox.refused(['pr', 'open']), /main is the base itself/);
  sandbox.git('switch', '--quiet', '--create', 'mine');
  sandbox.write('src/a.js', 'one\n');
  sandbox.commit('Shorten a');
  assert.match(await sandbox.refused(['pr', 'sync']), /no open pull request/);
  assert.match(await sandbox.ok(['pr', 'gate']), /^Go .* nothing to run/);
  await sandbox.ok(['pr', 'open', '--dry-run']);
  assert.equal(repo.tip('mine'), undefined);
  await sandbox.ok(['pr', 'open']);
  const [{ title, isDraft, labels, body }] = repo.pulls;
  assert.deepEqual([title, isDraft, labels], ['Shorten a', false, ['in review']]);
  assert.match(body, /No prose was supplied[\s\S]*1 line changed in 1 file\.[\s\S]*There is no issue/);
  assert.doesNotMatch(body, /Decisions/);

  sandbox.git('push', '--quiet', 'origin', 'main:release');
  await sandbox.ok(['pr', 'open', '--base', 'release', '--title', 'Trim a']);
  assert.deepEqual(
    repo.pulls.map((pull) => [pull.title, pull.base]),
    [['Trim a', 'release']],
  );
});

test('the gate runs its checks once for a tree, and says no to whatever casts doubt on it', async () => {
  const settings = (check) => `prefixes:\n  local: TRAY\nchecks: [${JSON.stringify(check)}]\n`;
  const sandbox = new Sandbox({ settings: settings('echo ran >> "$HOME/../runs"') });
  const useCheck = (check) => sandbox.write('.claude/pathways.local.yml', settings(check));
  const blockers = async () => {
    const { code, stdout } = await sandbox.run(['pr', 'gate', '--json']);
    assert.equal(code, 1);
    return JSON.parse(stdout).blockers.join('\n');
  };
  sandbox.git('switch', '--quiet', '--create', 'feat/a');
  sandbox.write('a.txt', 'a');
  assert.match(await sandbox.refused(['pr', 'gate']), /1 file .* is not committed/);
  sandbox.commit('Add a');
  await sandbox.ok(['pr', 'gate']);
  sandbox.commit('The same tree');
  assert.equal((await sandbox.json(['pr', 'gate'])).source, 'earlier');
  assert.equal(sandbox.read('../runs'), 'ran\n');
  assert.match(
    sandbox.read((await sandbox.json(['pr', 'open'])).file),
    /Run locally on these very files:\n\n- `echo ran.*` passed/,
  );

  const log = sandbox.write('.workflow/issues/reviews/feat%2fa.json', {
    findings: [{ id: 'F1', severity: 'P0', text: 'Loses data' }],
  });
  assert.match(await sandbox.refused(['pr', 'open']), /F1 is an open P0: Loses data/);
  fs.rmSync(log);

  useCheck('exit 3');
  assert.match(await sandbox.refused(['pr', 'open']), /has not judged/);
  assert.equal(await blockers(), 'exit 3 (exit 3) failed');
  const receipt = {
    tree: sandbox.git('rev-parse', 'HEAD^{tree}'),
    commands: [{ command: 'exit 4', exit_code: 0, duration_ms: 1 }],
  };
  sandbox.write('.workflow/issues/queues/QUE-1.json', { id: 'QUE-1', solutions: [{ item_id: 'S-1', receipt }] });
  useCheck('exit 4');
  assert.match((await sandbox.json(['pr', 'open'])).body, /by a queue's receipt/);

  useCheck('echo b > a.txt');
  assert.match(await blockers(), /^a\.txt changed while the checks ran/);
  sandbox.write('docs/adr/TRAY-1-empty.md', '# Empty\n');
  sandbox.commit('Add an ADR');
  assert.match(await blockers(), /TRAY-1-empty\.md.*adr-problem/);
});

test('a journal entry that cannot be committed leaves nothing behind', async () => {
  const sandbox = new Sandbox();
  fs.chmodSync(sandbox.write('.git/hooks/pre-commit', '#!/bin/sh\nexit 1\n'), 0o755);
  assert.match(await sandbox.refused(['journal', 'add', 'A', '--why', 'B']), /git commit failed/);
  assert.equal(sandbox.git('status', '--short'), '');
});
