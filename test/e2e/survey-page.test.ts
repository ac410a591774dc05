import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { mermaidFile } from '../../lib/mermaid/parser.ts';
import { needsBrowser, useBrowser } from '../support/browser.ts';
import { exampleSandbox } from '../support/example.ts';
import { ROOT } from '../support/paths.ts';
import { serve, statusOf } from '../support/server.ts';

const openPage = useBrowser();
const sandbox = exampleSandbox();
const PAGES = { overview: 0, upload: 3, auth: 2, boot: 2, cross: 1 };

const allDrawn = (page) =>
  page.waitForFunction(() => [...document.querySelectorAll('.mermaid')].every((block) => block.querySelector('svg')));
const visiblePages = (page) => page.locator('section.page:visible').evaluateAll((pages) => pages.map(({ id }) => id));
const sizesOn = (page, id) =>
  page
    .locator(`#${id} .mermaid svg`)
    .evaluateAll((drawings) =>
      drawings.map((svg) => [svg.viewBox.baseVal.width, svg.getBoundingClientRect().height].map(Math.round)),
    );

test('every diagram is drawn at full size, also on pages that start hidden', needsBrowser, async (t) => {
  const url = await serve(t, sandbox, ['survey', 'open']);
  const { page, errors } = await openPage();
  await page.goto(url);
  await allDrawn(page);
  const sizes = {};
  for (const [id, diagrams] of Object.entries(PAGES)) {
    await page.click(`.sidebar a[href="#${id}"]`);
    await page.waitForSelector(`#${id}.active`);
    assert.deepEqual(await visiblePages(page), [id]);
    sizes[id] = await sizesOn(page, id);
    assert.equal(
      sizes[id].filter(([width, height]) => width > 250 && height > 50).length,
      diagrams,
      `${id}: ${sizes[id]}`,
    );
  }
  await page.goBack();
  await page.waitForSelector('#boot.active');
  assert.equal(await page.textContent('.sidebar a[aria-current]'), 'Cold boot');
  assert.deepEqual(errors, []);

  const direct = await openPage();
  await direct.page.goto(`${url}#upload`);
  await allDrawn(direct.page);
  assert.deepEqual(await visiblePages(direct.page), ['upload']);
  assert.deepEqual(await sizesOn(direct.page, 'upload'), sizes.upload);
});

test('it fits a phone, follows a dark theme, and prints every page', needsBrowser, async (t) => {
  const { page } = await openPage({ viewport: { width: 375, height: 700 }, colorScheme: 'dark' });
  await page.goto(await serve(t, sandbox, ['survey', 'open', 'upload']));
  await allDrawn(page);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), 'rgb(23, 25, 29)');
  await page.emulateMedia({ media: 'print' });
  assert.deepEqual(await visiblePages(page), Object.keys(PAGES));
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).color), 'rgb(34, 37, 42)');
});

test('with no network the pages still swap, and diagrams show their source', needsBrowser, async () => {
  const { page } = await openPage();
  await page.goto(`${pathToFileURL(sandbox.path('docs/pathways.html'))}#auth`);
  assert.deepEqual(await visiblePages(page), ['auth']);
  assert.match(await page.locator('#auth .mermaid').first().innerText(), /^sequenceDiagram\n {2}participant A/);
});

test('the browser accepts the pinned Mermaid under its integrity hash', needsBrowser, async () => {
  const { page, errors } = await openPage();
  await page.route(/mermaid\.tiny\.js$/, (route) =>
    route.fulfill({ path: mermaidFile(), headers: { 'access-control-allow-origin': '*' } }),
  );
  await page.goto(pathToFileURL(sandbox.path('docs/pathways.html')).href);
  await allDrawn(page);
  assert.deepEqual(errors, []);
});

test('an edit reloads the page that is being read', needsBrowser, async (t) => {
  const own = exampleSandbox();
  const { page } = await openPage();
  const listening = page.waitForResponse(/\/events$/);
  await page.goto(await serve(t, own, ['survey', 'open', 'cold']));
  await listening;
  own.write('docs/pathways.html', own.read('docs/pathways.html').replace('<h2>Cold boot', '<h2>Warm boot'));
  await page.waitForSelector('#boot.active h2:has-text("Warm boot")');
  assert.match(page.url(), /#boot$/);
});

test('the server gives nothing but the survey, and only to localhost', async (t) => {
  const url = await serve(t, sandbox, ['survey', 'open']);
  assert.equal(await statusOf(url, { headers: { host: 'photos.example' } }), 403);
  assert.equal(await statusOf(url, { method: 'POST' }), 405);
  assert.equal(await statusOf(url, { path: '/../package.json' }), 404);
});

test('the template pins the Mermaid that lint judges with, and the example uses that template', () => {
  const template = readFileSync(`${ROOT}/templates/survey.html`, 'utf8');
  const { dependencies } = JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8'));
  const hash = createHash('sha384').update(readFileSync(mermaidFile())).digest('base64');
  assert.ok(
    template.includes(`tiny@${dependencies['@mermaid-js/tiny']}/dist/mermaid.tiny.js" integrity="sha384-${hash}"`),
  );
  const machinery = (html) => html.match(/<(script|style)\b[\s\S]*?<\/\1>/g);
  assert.deepEqual(machinery(sandbox.read('docs/pathways.html')), machinery(template));
  assert.ok(template.length < 9000);
});
