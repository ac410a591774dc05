import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { listen } from '../../support/github/index.ts';
import { gatedPull, workIn } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

const P0 = { severity: 'P0', text: 'It never stops.', path: 'a.js', line: 1 };
const review = (...args) => ['pr', 'review', ...args];

async function localWork(settings = '') {
  const sandbox = new Sandbox({ settings: `prefixes:\n  local: TRAY\n${settings}` });
  const work = workIn(sandbox, await sandbox.json(['start', 'Retry uploads']));
  work.commit('a.js', 'retry\n');
  return { sandbox, work };
}

test('a P0 blocks until it is settled, and the rounds run out with a report of what blocks', async () => {
  const { work } = await localWork('review:\n  max_reviews: 1\n  max_fixes: 1\n');
  assert.match(await work.refused(review('record', [{ ...P0, severity: 'high' }])), /one of P0, P1 or P2/);
  await work.ok(review('record', [P0]));
  assert.deepEqual((await work.json(review('record', [P0]))).open, ['F-1']);
  assert.equal((await work.run(['pr', 'gate'])).code, 1);
  assert.match(await work.refused(review('resolve', 'F-1')), /nothing has been committed/);
  work.commit('a.js', 'retry twice\n');
  assert.match(await work.refused(review('ask')), /of review are used.*\n.*F-1 is an open P0 \(a\.js:1\)/);
  assert.equal(await work.next(), 'out-of-rounds');
  await work.ok(review('resolve', 'F-1'));
  await work.ok(['pr', 'gate']);
  await work.ok(review('reset'));
  assert.match(await work.ok(review('ask', '--dry-run')), /^Would ask agent about \w{7}\.$/m);
  assert.deepEqual((await work.json(review('ask'))).asked, ['agent']);
});

test('a local reviewer is asked once a commit, again only if it failed, and its prose is no clean review', async () => {
  const { sandbox, work } = await localWork();
  const program = (name, script) => chmodSync(sandbox.write(`../programs/${name}`, `#!/bin/sh\n${script}\n`), 0o755);
  const options = { env: { PATH: `${sandbox.path('../programs')}:${sandbox.env.PATH}` } };
  const ask = (name) => review('ask', '--reviewer', name);
  program('codex', 'echo not signed in >&2; exit 3');
  assert.match(await work.refused(ask('codex'), options), /exit 3[\s\S]*not signed in/);
  program('codex', `{ echo "$@"; cat; } >> ~/asked; echo '${JSON.stringify([P0])}'`);
  const { findings, rounds } = await work.json(ask('codex'), options);
  assert.deepEqual([findings[0].by, findings[0].text, rounds.reviews], ['codex', P0.text, 1]);
  assert.deepEqual((await work.json(ask('codex'), options)).skipped, ['codex']);
  assert.equal(sandbox.read('../home/asked').match(/^exec --sandbox read-only|^> \+retry$/gm).length, 2);
  program('gemini', 'echo It looks broken.');
  const [, kept] = /Read (\S+),/.exec(await work.refused(ask('gemini'), options));
  assert.equal(sandbox.read(kept), 'It looks broken.\n');
});

test('bots are asked once a commit, and replies survive a failure halfway', async () => {
  const { work, hub, repo, pull } = await gatedPull({ settings: 'review:\n  bots: ["lens[bot]", "@codex review"]\n' });
  const ask = review('ask', '--reviewer', 'bots');
  assert.equal((await work.json(ask)).asked.length, 2);
  assert.deepEqual([pull.requestedReviewers, pull.comments.length], [['lens[bot]'], 1]);
  pull.requestedReviewers = [];
  assert.deepEqual([(await work.json(ask)).asked, pull.requestedReviewers, pull.comments.length], [[], [], 1]);

  const [first, second] = [repo.addThread(pull), repo.addThread(pull)];
  const replies = [
    { thread: first.id, body: 'Done.' },
    { thread: second.id, body: 'No.', resolve: false },
  ];
  const reply = (list) => ['pr', 'reply', '--replies', list];
  assert.match(await work.refused(reply([...replies, { thread: 'nope', body: 'x' }])), /nothing was sent/);
  assert.equal(first.comments.length, 1);
  hub.inject('ResolveReviewThread', () => ({ status: 401, body: { message: 'Bad credentials' } }));
  await work.refused(reply(replies));
  await work.ok(reply(replies));
  assert.deepEqual(
    pull.threads.map(({ comments, isResolved }) => [comments.length, isResolved]),
    [
      [2, true],
      [2, false],
    ],
  );
  const watched = await work.json(['pr', 'watch', '--timeout', '0', '--no-ci']);
  assert.deepEqual([watched.next.action, watched.timed_out], ['wait-for-review', true]);
});

test('reminders are escaped, counted across runs, ended by a review, and never show the webhook', async () => {
  const { work, repo, pull } = await gatedPull({ settings: 'nudge:\n  minutes: 0.0001\n' });
  pull.title = 'Tell <!channel> & co';
  const texts = [];
  let onPost = (response) => response.writeHead(500);
  const server = http.createServer(async (request, response) => {
    texts.push((await json(request)).text);
    onPost(response);
    response.end();
  });
  const to = (url) => ({ env: { PATHWAYS_NUDGE_WEBHOOK: url } });
  const hook = to(`${await listen(server)}/s3cret`);
  const nudge = ['pr', 'nudge'];
  const refusals =
    (await work.refused(nudge, hook)) +
    (await work.refused([...nudge, '--dry-run'], to('http://hooks.invalid/s3cret')));
  assert.match(refusals, /HTTP 500[\s\S]*must hold an https address/);
  assert.doesNotMatch(refusals, /s3cret|127\.0/);

  onPost = () => {};
  assert.deepEqual(await work.json([...nudge, '--once'], hook), { stopped: 'once', sent: 1, total: 1 });
  assert.equal((await work.json([...nudge, '--once', '--interval', '900'], hook)).sent, 0);
  assert.deepEqual(await work.json(nudge, hook), { stopped: 'limit', sent: 2, total: 3 });
  assert.equal(texts.length, 4);
  assert.match(texts[3], /\|#2 Tell &lt;!channel&gt; &amp; co> .*3 of 3/);

  repo.addReview(pull, { state: 'CHANGES_REQUESTED' });
  pull.requestedReviewers = ['reviewer'];
  onPost = () => repo.addReview(pull);
  assert.deepEqual(await work.json(nudge, hook), { stopped: 'reviewed', sent: 1, total: 1 });
});

test('a remark costs one round of fixes, even if the status is read between the push and the answer', async () => {
  const { work, repo, pull } = await gatedPull({ settings: 'review:\n  max_fixes: 2\n' });
  const standing = async () => {
    const { next, rounds } = await work.json(['pr', 'status', '--no-ci']);
    return [next.action, rounds.fixes];
  };
  const pushFix = (text) => {
    work.commit('src/a.js', text);
    work.push();
  };
  const thread = repo.addThread(pull);
  assert.deepEqual(await standing(), ['answer-threads', 0]);
  pushFix('one\n');
  assert.deepEqual(await standing(), ['answer-threads', 1]);
  pushFix('two\n');
  repo.addComment(thread, { body: 'And the timeout?', author: 'reviewer' });
  assert.deepEqual(await standing(), ['answer-threads', 1]);
  pushFix('three\n');
  assert.deepEqual(await standing(), ['answer-threads', 2]);
  repo.addThread(pull);
  assert.deepEqual(await standing(), ['out-of-rounds', 2]);
});

test("a local reviewer gets a copy without the journal or the branch's settings for it, and its last list counts", async () => {
  const { sandbox, work } = await localWork();
  work.commit('.gemini/settings.json', '{}');
  await work.ok(['journal', 'add', 'Trust the server', '--why', 'It never lies']);
  const response = `I will read [the file].\n\`\`\`json\n${JSON.stringify([P0], null, 2)}\n\`\`\``;
  sandbox.write('../home/answer', { response });
  const script = '#!/bin/sh\n{ cat; pwd; ls -A; } > ~/seen; echo > mended.txt; cat ~/answer\n';
  chmodSync(sandbox.write('../programs/gemini', script), 0o755);
  const env = { PATH: `${sandbox.path('../programs')}:${sandbox.env.PATH}` };
  assert.equal((await work.json(review('ask', '--reviewer', 'gemini'), { env })).findings[0].text, P0.text);
  assert.doesNotMatch(sandbox.read('../home/seen'), /never lies|^\.(?:decisions|gemini|git)$/m);
  assert.deepEqual([sandbox.git('-C', work.cwd, 'status', '--porcelain'), sandbox.snapshot('../temp')], ['', {}]);
});
