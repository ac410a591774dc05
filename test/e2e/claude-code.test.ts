import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { call, claude, converse } from '../support/claude.ts';
import { ROOT } from '../support/paths.ts';
import { Sandbox } from '../support/sandbox.ts';

const SURVEY = readFileSync(path.join(ROOT, 'examples/tray/docs/pathways.html'), 'utf8');
const ADR_FILE = 'docs/adr/TRAY-1-fix-auth-race.md';
const ADR = `# TRAY-1 Fix auth race

- **Status:** Proposed

## Problem

| ID | State | Smell |
|----|-------|-------|
| TRAY-1.1 | 🔴 Broken | Two refreshes race |

## Proposals

### Proposal A — Share one refresh \`[cheap]\`

**Closes:** TRAY-1.1
`;

const guardRuns = ({ hooks }) => hooks.filter(({ hook_event }) => hook_event === 'PreToolUse');

describe('in the real Claude Code', { concurrency: 2 }, () => {
  for (const manifest of ['.', '.claude-plugin/plugin.json']) {
    test(`plugin validate --strict passes on ${manifest}`, async () => {
      const args = ['plugin', 'validate', path.join(ROOT, manifest), '--strict'];
      const { code, stdout, stderr } = await claude(new Sandbox(), args);
      assert.equal(code, 0, stdout + stderr);
    });
  }

  test('a slash command runs the CLI on its own permissions, and grants no others', async () => {
    const repo = new Sandbox({ settings: false });
    const { results, requests } = await converse(repo, {
      prompt: '/pathways:init PHOTO',
      script: [
        call('Bash', { command: 'pathways init --prefix PHOTO' }),
        call('Bash', { command: 'pathways mint "Not permitted"' }),
      ],
    });
    assert.match(requests[0].text, /pathways init --prefix/);
    assert.deepEqual(
      results.map(({ isError }) => isError),
      [false, true],
    );
    assert.match(repo.read('.claude/pathways.yml'), /local: PHOTO/);
    assert.equal(repo.exists('.workflow/issues'), false);
  });

  test('a bad survey Write is blocked with its reason, and a good one goes through', async () => {
    const repo = new Sandbox();
    const file_path = repo.path('docs/pathways.html');
    const { results } = await converse(repo, {
      mode: 'acceptEdits',
      script: [
        call('Write', { file_path, content: SURVEY.replace('saved[Saved]', 'saved[Saved (200)]') }),
        () => {
          assert.equal(repo.exists(file_path), false);
          return call('Write', { file_path, content: SURVEY });
        },
      ],
    });
    const line = SURVEY.split('\n').findIndex((text) => text.includes('saved[Saved]')) + 1;
    assert.equal(results[0].isError, true);
    assert.match(results[0].text, new RegExp(`Pathways blocked[^]*\\b${line}\\b`));
    assert.equal(results[1].isError, false);
    assert.equal(repo.read(file_path), SURVEY);
  });

  test('an Edit that breaks an ADR is blocked with its reason, and a good one goes through', async () => {
    const repo = new Sandbox({ files: { [ADR_FILE]: ADR } });
    const file_path = repo.path(ADR_FILE);
    const { results } = await converse(repo, {
      mode: 'acceptEdits',
      script: [
        call('Read', { file_path }),
        call('Edit', { file_path, old_string: '## Problem', new_string: '## Background' }),
        call('Edit', { file_path, old_string: 'Two refreshes', new_string: 'Three refreshes' }),
      ],
    });
    assert.equal(results[1].isError, true);
    assert.match(results[1].text, /Pathways blocked[\s\S]*## Problem/);
    assert.equal(results[2].isError, false);
    assert.equal(repo.read(file_path), ADR.replace('Two refreshes', 'Three refreshes'));
  });

  test('unrelated Writes start no hook process, while a subagent that writes an ADR starts one', async () => {
    const repo = new Sandbox();
    const unrelated = ['src/app.js', 'docs/guide.md', 'index.html'];
    const write = (file) => call('Write', { file_path: repo.path(file), content: 'Text\n' });
    const task = { description: 'Write it', prompt: 'ADR-WRITER', subagent_type: 'general-purpose' };
    const run = await converse(repo, {
      mode: 'acceptEdits',
      script: {
        main: [unrelated.map(write), call('Agent', { ...task, run_in_background: false })],
        'ADR-WRITER': [write(ADR_FILE)],
      },
    });
    assert.deepEqual(
      unrelated.filter((file) => repo.exists(file)),
      unrelated,
    );
    assert.equal(guardRuns(run).length, 1);
    assert.match(run.results.find(({ conversation }) => conversation === 'ADR-WRITER').text, /Pathways blocked/);
  });
});
