import { existsSync } from 'node:fs';
import path from 'node:path';
import { after, before } from 'node:test';
import { chromium } from 'playwright-core';

const executablePath = [
  process.env.CHROMIUM,
  ...(process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name))),
].find((file) => file && existsSync(file));

if (!executablePath && process.env.CI)
  throw new Error('CI must run the browser tests, and there is no Chromium on the PATH.');

/** Pass as a test's options. */
export const needsBrowser = { skip: !executablePath && 'skipped: no Chromium on the PATH or in $CHROMIUM' };

/** Starts one browser for a test file. Its pages reach loopback and files only, and collect their console errors. */
export function useBrowser() {
  let browser;
  before(async () => {
    const args = ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
    if (executablePath) browser = await chromium.launch({ executablePath, args });
  });
  after(() => browser?.close());
  return async (options = {}) => {
    const page = await (await browser.newContext({ viewport: { width: 1200, height: 800 }, ...options })).newPage();
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    await page.route(/^https?:\/\/(?!127\.0\.0\.1)/, (route) => route.abort());
    return { page, errors };
  };
}
