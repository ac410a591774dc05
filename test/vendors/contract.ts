// What Codex and Gemini CLI must both do.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { benchFor, GONE } from '../executors/bench.ts';
import { queued } from '../support/execution.ts';
import { startModel } from './model.ts';
import { vendorEnvironment } from './programs.ts';

async function setUp(vendor, t, settings) {
  const shop = await queued({ a: { commands: ['test -f a.txt'] } }, settings);
  const model = await startModel(vendor);
  t.after(model.stop);
  return { shop, model, env: vendorEnvironment(vendor, shop.sandbox, model) };
}

export async function benchOf(vendor, t, settings) {
  const { shop, model, env } = await setUp(vendor, t, settings);
  const { start, assignment } = await benchFor(shop, vendor, env);
  const play = (script, job) => {
    model.play(script);
    return start(job);
  };
  return { shop, model, assignment, play };
}

/** `shell` gives the step that runs a command, and `write` is one that writes a.txt. */
export function testContract(vendor, { shell, write }) {
  test(`${vendor} commits, reviews and lands an item`, async (t) => {
    const { shop, model, env } = await setUp(vendor, t);
    model.play([
      write,
      shell('git add a.txt'),
      shell('git commit -m "Add a"'),
      'It is in.',
      'Sound.\nVERDICT: approve',
    ]);
    await shop.sandbox.ok(['queue', 'run', '--executor', vendor, '--review'], { env });
    assert.deepEqual(shop.landedFiles(), ['a.txt']);
    assert.match(
      await shop.sandbox.ok(['queue', 'logs', 'S-1']),
      /\n {2}Run git add a\.txt\n.*Add a.*\n {2}It is in\.\n\n.*review by .*\n {2}Sound\.\n/,
    );
  });

  test(`${vendor} reviews a branch on a copy, where it can neither write nor run anything`, async (t) => {
    const { shop, model, env } = await setUp(vendor, t);
    const { sandbox } = shop;
    sandbox.git('switch', '--quiet', '--create', 'fix/base');
    sandbox.write('base.txt', 'changed\n');
    sandbox.commit('Change it');
    const findings = [{ severity: 'P1', path: 'base.txt', line: 1, text: 'Too short.' }];
    model.play([
      write,
      shell(`touch ${sandbox.home}/ran; echo ran-$((1+1))`),
      `I have read it.\n${JSON.stringify(findings)}`,
    ]);
    const review = await sandbox.json(['pr', 'review', 'ask', '--reviewer', vendor], { env });
    assert.deepEqual(
      [review.findings[0].text, sandbox.exists('../home/ran'), sandbox.git('status', '--porcelain')],
      ['Too short.', false, ''],
    );
    assert.doesNotMatch(JSON.stringify(model.requests), /ran-2/);
  });

  test(`${vendor} answers blocked, takes a model, and counts a resume's tokens once`, async (t) => {
    const { play, model } = await benchOf(vendor, t);
    const first = await play(['I looked.\nBLOCKED: The usage limit is 429'], { model: 'chosen', brief: 'Once.' });
    assert.deepEqual(
      [first.blocked, first.trouble, first.tokens, first.costUsd],
      ['The usage limit is 429', undefined, 20, undefined],
    );
    assert.match(model.requests[0].body.model ?? model.requests[0].url, /chosen/);
    const second = await play([], { model: 'chosen', resume: first.conversation, attempt: 2 });
    assert.match(model.requests.at(-1).text, /Once\./);
    assert.deepEqual([second.conversation, second.tokens, second.blocked], [first.conversation, 20, undefined]);
    const fresh = await play([], { resume: GONE });
    assert.deepEqual([fresh.exitCode, fresh.tokens, fresh.conversation === GONE], [0, 20, false]);
  });

  test(`${vendor} cannot write as a reviewer`, async (t) => {
    const { play, shop, assignment } = await benchOf(vendor, t);
    const { lines } = await play([write, 'VERDICT: reject'], { role: 'review' });
    assert.deepEqual([lines, shop.sandbox.exists(`${assignment.worktree}/a.txt`)], [['VERDICT: reject'], false]);
  });
}
