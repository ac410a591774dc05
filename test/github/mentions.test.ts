import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bodyToSend, commentToSend, unmark } from '../../lib/github/text.ts';
import { assessmentOf, hostedSandbox } from '../support/hosted.ts';

const shown = (text) => text.replaceAll('\u2060', '~');

test('a mention is silenced wherever GitHub would see one, and reads back as it was typed', () => {
  const typed = 'cc @acme/core, _@bo_ (&#64;cy)\n\n<div>\n`@di`\n</div>\n\n| a |\n|---|\n|@ed|';
  const sent = bodyToSend(typed);
  assert.equal(shown(sent), 'cc @~acme/core, _@~bo_ (&#64;~cy)\n\n<div>\n`@~di`\n</div>\n\n| a |\n|---|\n|@~ed|');
  assert.equal(unmark(sent).body, typed);
  assert.equal(bodyToSend(sent), sent);
  const inert = '`@types/node` a@example.invalid https://example.invalid/@a [b](/@b)\n\n```\n@Override\n```';
  assert.equal(bodyToSend(inert), inert);
  assert.equal(shown(commentToSend('> cc @acme/core\n\n@bo, see above')), '> cc @~acme/core\n\n@bo, see above');
});

test('what is copied into an issue calls nobody, and a mention that its author made stays', async () => {
  const { sandbox, hub, repo } = await hostedSandbox();
  const issue = repo.addIssue({ title: 'Fix', body: '## Problem\n\nIt breaks, @bo.\n' });
  repo.addComment(issue, { body: assessmentOf('it races', 'Will @acme/core agree?') });
  await sandbox.ok(['issue', 'compact', 'TRAY-1']);
  assert.deepEqual(shown(issue.body).match(/@[~\w/]+/g), ['@bo', '@~acme/core']);
  await sandbox.ok(['issue', 'compact', 'TRAY-1']);
  assert.deepEqual(hub.mutations, ['UpdateIssue']);
});
