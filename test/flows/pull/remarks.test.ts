import assert from 'node:assert/strict';
import { test } from 'node:test';
import { awaitedBots } from '../../../lib/flows/pull/bots.ts';
import { openRemarks } from '../../../lib/flows/pull/remarks.ts';
import { readPull } from '../../../lib/github/pulls.ts';
import { pushBranch, setUp } from '../../github/setup.ts';
import { now } from '../../support/github/clock.ts';

const { sandbox, hub, repo } = await setUp();
pushBranch(sandbox, 'work');
hub.mayReadOrg = false;

test('only someone else with write access who has not approved since holds up a merge', async () => {
  const pull = repo.addPull({ head: 'work', requestedReviewers: ['acme/core'] });
  const say = (author, body, permission) => repo.addComment(pull, { author, body, permission });
  const holds = async () => {
    const github = hub.connect();
    const remarks = await openRemarks(github, await readPull(github, pull.number), []);
    return Object.fromEntries(remarks.map(({ body, holds }) => [body, holds]));
  };
  say('stranger', '+1');
  say('cover[bot]', 'Coverage is 80%');
  say('dev', 'Note to self');
  say('lead', 'Before', 'admin');
  repo.addReview(pull, { author: 'lead', body: 'Fine' });
  say('lead', 'After');
  repo.addReview(pull, { author: 'peer', state: 'COMMENTED', body: 'Old', commitOid: repo.tip('main') });
  const expected = { '+1': false, 'Note to self': false, Before: false, Fine: false, After: true, Old: true };
  assert.deepEqual(await holds(), expected);
  repo.refuses.permissions = true;
  assert.deepEqual(await holds(), expected);
});

test('a summoned bot is awaited until it reviews, comments or gives a thumbs-up', async () => {
  const [bot, bots, github] = ['chatgpt-codex-connector[bot]', ['@codex review'], hub.connect()];
  const pull = repo.addPull({ head: 'work' });
  const isAwaited = async () => (await awaitedBots(github, await readPull(github, pull.number), bots, [])).length > 0;
  assert.equal(await isAwaited(), false);
  const answers = [
    () => repo.addReview(pull, { author: bot, state: 'COMMENTED' }),
    () => repo.addComment(pull, { author: bot, body: 'No faults.' }),
    () => pull.reactions.push({ author: bot, content: 'THUMBS_UP', createdAt: now() }),
  ];
  for (const answer of answers) {
    const summons = repo.addComment(pull, { body: '@codex review' });
    summons.reactions.push({ author: bot, content: 'EYES', createdAt: now() });
    repo.addComment(pull, { author: bot, body: 'Review triggered.' });
    repo.addComment(pull, { author: 'cover[bot]', body: 'Coverage is 80%' });
    assert.equal(await isAwaited(), true);
    answer();
    assert.equal(await isAwaited(), false);
  }
});
