import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

/** The browser resolves this name to loopback. Unlike `localhost`, it is no secure context. */
export const MAPPED_HOST = 'api.example.test';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  // Any other name fails to resolve, so no page under test can reach beyond loopback.
  `--host-resolver-rules=MAP ${MAPPED_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost`,
];

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH || candidates.find(isExecutable);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM_PATH.');
  return found;
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium(), args: FLAGS });
}

/** A page in a context of its own. `problems` and `requests` fill as it is used. */
export async function watchedPage(browser: Browser, contextOptions = {}) {
  const context = await browser.newContext(contextOptions);
  const page = await context.newPage();
  const problems: string[] = [];
  const requests: string[] = [];
  // Chromium reports a CSP violation as a console error.
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) problems.push(message.text());
  });
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => {
    if (/^https?:/.test(request.url())) requests.push(request.url());
  });
  return { page, context, problems, requests };
}

/** One browser for a test file. The function that it gives opens a page until the test ends. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());
  return async (contextOptions = {}) => {
    const opened = await watchedPage(browser, contextOptions);
    onTestFinished(() => opened.context.close());
    return opened;
  };
}

/** Presses "Try it out" and "Execute" on an operation of Swagger UI, and reads what it shows. */
export async function tryItOut(page, path: string, fill = async (_operation) => {}) {
  const operation = page
    .locator('.opblock', { has: page.locator(`[data-path="${path}"]`) })
    .first();
  await operation.locator('.opblock-summary-control').click();
  await operation.getByRole('button', { name: 'Try it out' }).click();
  await fill(operation);
  await operation.getByRole('button', { name: 'Execute' }).click();
  const row = operation.locator('.live-responses-table tbody tr');
  return {
    status: Number.parseInt(await row.locator('.response-col_status').innerText()),
    text: await row.locator('.response-col_description').innerText(),
    url: await operation.locator('.request-url pre').innerText(),
  };
}
