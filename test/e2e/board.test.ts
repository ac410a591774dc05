import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { ISSUES, issueRecord, jsonLines, STORE } from '../support/backlog.ts';
import { chainOf, queueRecord } from '../support/board.ts';
import { needsBrowser, useBrowser } from '../support/browser.ts';
import { done, queued } from '../support/execution.ts';
import { Sandbox } from '../support/sandbox.ts';
import { serve, statusOf } from '../support/server.ts';

const openPage = useBrowser();
const node = (id) => `.node[data-item="${id}"]:visible`;

function storeWith(issues, queues, sandbox = new Sandbox({ commit: false })) {
  sandbox.write(ISSUES, jsonLines(issues));
  for (const [id, items] of Object.entries(queues)) sandbox.write(`${STORE}/queues/${id}.json`, queueRecord(id, items));
  return sandbox;
}

async function openFile(sandbox, options, ...args) {
  const { file } = await sandbox.json(['board', '--out', '../board.html', ...args]);
  const opened = await openPage({ offline: true, ...options });
  await opened.page.goto(pathToFileURL(file).href);
  return opened;
}

test('it follows real work, and says when the server is gone', needsBrowser, async (t) => {
  const shop = await queued({ a: { priority: 1 }, b: { depends_on: ['a'] }, c: { files: ['a.txt'] } });
  const { a, b, c } = Object.fromEntries(Object.entries(shop.items).map(([id, item]) => [id, item.item_id]));
  const server = shop.sandbox.start(['board', '--no-open', '--json']);
  t.after(() => server.kill());
  const { page, errors } = await openPage();
  await page.goto(JSON.parse(await once(server.stdout, 'data')).url);
  await page.click(node(c));
  assert.equal(await page.innerText(`[data-detail="${c}"] .why`), `after ${a}, which also touches a.txt`);

  const claimed = await shop.work('one');
  await page.waitForSelector(`${node(a)}:has-text("executing")`);
  await shop.sandbox.ok(done(claimed));
  await page.waitForSelector('h2:text-is("1 of 3 landed, 1 unverified")');
  assert.match(await page.innerText('.details'), /Issue c\s+Nothing holds it up/);
  assert.match(await page.textContent('.timeline'), /one1 attempt/);

  await shop.sandbox.ok(['queue', 'fail', b, '--reason', 'It broke\nat line 2']);
  await page.click(`.attention a:text-is("${b}")`);
  assert.equal(await page.innerText('.details pre:visible'), 'It broke\nat line 2');
  await shop.sandbox.ok((await page.innerText('.details .command:visible')).split(' ').slice(1));
  await page.waitForSelector(`${node(b)}:has-text("ready")`);
  await page.click('[data-nav="receipts"]');
  assert.match(await page.innerText('[data-page="receipts"] tbody:visible'), /unverified\s+No command was run/);
  assert.deepEqual(errors, []);

  server.kill();
  await page.waitForSelector('[role="alert"]:has-text("The server is gone")');
});

test(
  'at 500 items and 1,000 issues, an update keeps the scroll, selection, filter and queue',
  needsBrowser,
  async (t) => {
    const issues = Array.from({ length: 1000 }, (_, index) => issueRecord(`I-${index + 1}`));
    const chain = chainOf(500);
    const sandbox = storeWith(issues, { 'QUE-1': chain, 'QUE-2': Array(500).fill({}) });
    const { page, errors } = await openPage();
    await page.goto(await serve(t, sandbox, ['board']));
    // Playwright's own selectors walk the whole page, which is slow at this size.
    const textOf = (selector) => page.evaluate((css) => document.querySelector(css).textContent, selector);
    const scrolled = () =>
      page.evaluate(() => [document.querySelector('[data-key="queue:QUE-1"] .graph').scrollTop, scrollY]);
    const shown = '[data-page="queue"] > :not([hidden])';
    const until = (selector, text) =>
      page.waitForFunction(([css, wanted]) => document.querySelector(css)?.textContent === wanted, [selector, text], {
        polling: 100,
      });
    assert.equal(await textOf(`${shown} .chips`), '○ ready 500');
    await page.selectOption('select', 'QUE-1');
    await page.fill('[data-key="queue:QUE-1"] input', 'src/400.js');
    await page.keyboard.press('Enter');
    await until(`${shown} article:not([hidden]) h4`, 'Issue I-400');
    const before = await scrolled();
    assert.ok(before[0] > 5000);

    storeWith(issues, { 'QUE-3': [{}], 'QUE-1': chain.with(0, { status: 'completed', verified: true }) }, sandbox);
    await until(`${shown} h2`, '1 of 500 landed');
    assert.deepEqual(await scrolled(), before);
    const controls = await page.evaluate(() => [document.activeElement.value, document.querySelector('select').value]);
    assert.deepEqual(controls, ['src/400.js', 'QUE-1']);
    assert.equal(await textOf(`${shown} output`), '1 of 500');
    assert.equal(await textOf(`${shown} article:not([hidden]) .why`), 'needs S-399');

    await page.evaluate(() => document.querySelector('[data-nav="issues"]').click());
    await page.fill('[data-page="issues"] input', 'i-999');
    assert.match(await page.innerText('[data-page="issues"] tbody'), /^I-999\s+Issue I-999\s+registered\s+medium\s*$/);
    assert.deepEqual(errors, []);
  },
);

test("the file works offline, on a phone, and users' text stays text", needsBrowser, async () => {
  const text = `</script><script>window.ran = 1</script><img src=x> "a" 'b' A-->B["c"] {{d}} $&`;
  const context = '## Open questions\n- [ ] From the record?';
  const issues = [
    issueRecord('I-1', { title: text, pid: 'TRAY-1', context, github_url: 'javascript:window.ran=1' }),
    issueRecord('I-2', { context }),
  ];
  const item = { item_id: text, status: 'failed', failure_reason: text, files_touched: [text] };
  const sandbox = storeWith(issues, { 'QUE-1': [item], 'QUE-2': [{}] });
  sandbox.write(`${STORE}/threads/TRAY-1/body.md`, `## Open questions\n- [x] Settled?\n- [ ] Is ${text}`);
  sandbox.write('docs/adr/TRAY-1-quote.md', '# TRAY-1: Quote "it"\n\n## Status\n\nAccepted\n');
  const phone = { viewport: { width: 375, height: 700 }, colorScheme: 'dark' };
  const { page, errors } = await openFile(sandbox, phone, '--queue', 'QUE-1');
  await page.click('.node:visible');
  assert.equal(await page.innerText('h4:visible'), text);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), 'rgb(23, 25, 29)');
  await page.click('.attention a:visible:text-is("2 issues")');
  await page.waitForSelector('.questions');
  assert.deepEqual(await page.locator('.questions li').allInnerTexts(), [`Is ${text}`, 'From the record?']);
  assert.match(await page.textContent('[data-page="decisions"] tbody'), /TRAY-1\s+Quote "it".*Accepted/s);
  assert.equal(await page.locator('img, a:not([href^="#"])').count(), 0);
  assert.deepEqual(errors, []);

  await assert.rejects(page.addScriptTag({ content: 'window.ran = 1' }), /Content Security Policy/);
  assert.equal(await page.evaluate(() => window.ran), undefined);
});

test('an empty project says how to begin, and gets no store', async () => {
  const sandbox = new Sandbox({ commit: false });
  assert.equal(await sandbox.ok(['board', '--out', 'board.html']), 'Wrote the board to board.html\n');
  assert.match(sandbox.read('board.html'), /no queue yet.*Nothing has landed.*no issues yet.*no ADRs yet/s);
  assert.equal(sandbox.exists('.workflow'), false);
  assert.match(await sandbox.refused(['board', '--queue', 'QUE-9', '--no-open']), /There is no queue QUE-9/);
  assert.match(await sandbox.refused(['board', '--out', '.']), /is a folder/);
  assert.match(await sandbox.refused(['board', '--out', 'b.html', '--port', '0'], { code: 2 }), /no --port/);
});

test('serving reports damage, changes nothing even after an interrupted write, and answers localhost alone', async (t) => {
  const sandbox = storeWith([], { 'QUE-1': [{ status: 'completed', receipt: { commands: 3 }, attempts: 'x' }] });
  sandbox.write(ISSUES, '{"id": \n');
  sandbox.write(`${STORE}/.commit/manifest.json`, [{ target: 'issues.jsonl' }]);
  const before = sandbox.snapshot();
  const url = await serve(t, sandbox, ['board']);
  assert.match(await (await fetch(url)).text(), /issues\.jsonl:1 is damaged/);
  assert.equal(await statusOf(url, { headers: { host: 'photos.example' } }), 403);
  assert.equal(await statusOf(url, { method: 'POST' }), 405);
  assert.deepEqual(sandbox.snapshot(), before);
});
