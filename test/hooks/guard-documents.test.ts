import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { ADR, ADR_FILE, lineOf, SURVEY, SURVEY_FILE, swap } from '../documents/samples.ts';
import { Sandbox } from '../support/sandbox.ts';

const BYPASS = '.claude/bypass-arch-pathways';

async function hook(box, file, input, cwd = '.') {
  const event = {
    hook_event_name: 'PreToolUse',
    cwd: box.path(cwd),
    tool_name: 'content' in input ? 'Write' : 'Edit',
    tool_input: { file_path: box.path(cwd, file), ...input },
  };
  const { systemMessage, hookSpecificOutput = {} } = JSON.parse(
    (await box.ok(['hook'], { input: event, cwd })) || '{}',
  );
  const { permissionDecision, permissionDecisionReason, additionalContext } = hookSpecificOutput;
  assert.equal(permissionDecision, permissionDecisionReason && 'deny');
  return { denial: permissionDecisionReason, context: additionalContext, notice: systemMessage };
}

const SILENCE = { denial: undefined, context: undefined, notice: undefined };
const BREAK = { old_string: '## Problem', new_string: '## Context' };

describe('the guard', { concurrency: 2 }, () => {
  test('lists every error of a Write with its line and fix, and lets a good one by in silence', async () => {
    const box = new Sandbox();
    const content = swap(swap(SURVEY, 'swatch bad', ''), '--> check', '--> a[b(c)]');
    const { denial } = await hook(box, SURVEY_FILE, { content });
    assert.match(denial, new RegExp(`:${lineOf(content, 'BOOT-1')}:\\d+ error row-swatch.*\n  Put <span`));
    assert.match(denial, new RegExp(`:${lineOf(content, 'b(c)')}:\\d+ error diagram-syntax.*\n  Put double quotes`));
    assert.deepEqual(await hook(box, SURVEY_FILE, { content: SURVEY }), SILENCE);
  });

  test('judges an Edit by its result, and gives warnings as context', async () => {
    const text = `\uFEFF${swap(ADR, 'at once.', '“at once”.').replaceAll('\n', '\r\n')}`;
    const box = new Sandbox({ files: { [ADR_FILE]: Buffer.from(text, 'utf16le') } });
    const edit = { old_string: '## Problem\n\nTwo callers refresh "at once".', new_string: '' };
    assert.match((await hook(box, ADR_FILE, edit)).denial, /adr-problem/);
    const renumber = { old_string: 'TRAY-42.', new_string: 'TRAY-7.', replace_all: true };
    assert.match((await hook(box, ADR_FILE, renumber)).denial, /2 errors/);
    assert.match(
      (await hook(box, 'docs/adr/TRAY-1-a.md', { old_string: '', new_string: '# A' })).denial,
      /adr-problem/,
    );
    const { denial, context } = await hook(box, ADR_FILE, { old_string: 'cheap', new_string: 'free' });
    assert.equal(denial, undefined);
    assert.match(context, /warning proposal-cost/);
  });

  test('spends an empty bypass file on one blocked edit, and none on others', async () => {
    const box = new Sandbox({ files: { [ADR_FILE]: ADR, [BYPASS]: '' } });
    assert.deepEqual(await hook(box, ADR_FILE, { old_string: 'Two', new_string: 'Three' }), SILENCE);
    assert.ok(box.exists(BYPASS));
    const { denial, notice } = await hook(box, ADR_FILE, BREAK);
    assert.equal(denial, undefined);
    assert.match(notice, /0 left/);
    assert.ok(!box.exists(BYPASS));
  });

  test('lets nothing through for 0, or for a word', async () => {
    for (const content of ['0\n', 'yes']) {
      const box = new Sandbox({ files: { [ADR_FILE]: ADR, [BYPASS]: content } });
      assert.ok((await hook(box, ADR_FILE, BREAK)).denial);
      assert.equal(box.exists(BYPASS), content === 'yes');
    }
  });

  test("lets exactly N parallel edits through, counting in the main checkout's file", async () => {
    const box = new Sandbox({ files: { [ADR_FILE]: ADR } });
    box.git('worktree', 'add', '--quiet', '../linked');
    box.write(BYPASS, '3\r\n');
    const replies = await Promise.all(Array.from({ length: 5 }, () => hook(box, ADR_FILE, BREAK, '../linked')));
    assert.equal(replies.filter(({ denial }) => denial).length, 2);
    assert.deepEqual(replies.flatMap(({ notice }) => notice?.match(/\d left/) ?? []).sort(), [
      '0 left',
      '1 left',
      '2 left',
    ]);
    assert.deepEqual(Object.keys(box.snapshot('.claude')), ['pathways.yml']);
  });

  test('lets the edit through after a crash, and tells the user', async () => {
    const box = new Sandbox({ settings: 'prefixes: [', files: { [ADR_FILE]: ADR } });
    const { denial, notice } = await hook(box, ADR_FILE, BREAK);
    assert.equal(denial, undefined);
    assert.match(notice, /unchecked.*not valid YAML/);
    assert.match(JSON.parse(await box.ok(['hook'], { input: '{' })).systemMessage, /unchecked/);
  });

  test("judges a Write over a file in an old code page, and leaves other people's alone", async () => {
    const latin1 = Buffer.from('# Café\n', 'latin1');
    const box = new Sandbox({
      files: { [ADR_FILE]: Buffer.from(ADR.replace(/🔴|🟡/g, 'é'), 'latin1'), 'docs/adr/0001-x.md': latin1 },
    });
    assert.match((await hook(box, ADR_FILE, { content: '# Tea' })).denial, /adr-problem/);
    assert.deepEqual(await hook(box, 'docs/adr/0001-x.md', { old_string: 'Caf', new_string: 'Th' }), SILENCE);
  });
});
