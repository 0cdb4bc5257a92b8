import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { eventsWithBothPages } from '../support/events-docs.js';

const open = useBrowser();
const POSTER = {
  name: 'poster.png',
  mimeType: 'image/png',
  buffer: Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'),
};
let api;

beforeAll(async () => {
  api = await eventsWithBothPages();
});
afterAll(() => api?.close());

/** Logging out ends the token, and a stream keeps Scalar's client busy, so those two come last. */
function operations() {
  const rank = ({ operationId, responses }) =>
    responses[200]?.['x-events'] ? 2 : Number(operationId === 'deleteSessions');
  return Object.entries<any>(api.document.paths)
    .flatMap(([path, item]) =>
      Object.entries<any>(item).map(([method, operation]) => ({ path, method, ...operation })),
    )
    .map((operation) => ({ ...operation, isStream: rank(operation) === 2 }))
    .sort((a, b) => rank(a) - rank(b));
}

const takesFile = ({ requestBody }) => requestBody?.content['multipart/form-data'] !== undefined;

/** Presses a button that sends an operation, and expects that the request is let in as it stands. */
async function expectTaken(page, operation, button) {
  const { method, path } = operation;
  const template = new RegExp(`^${path.replace(/\{\w+\}/g, '\\d+')}$`);
  const [reply] = await Promise.all([
    page.waitForResponse(
      (one) =>
        one.request().method() === method.toUpperCase() &&
        template.test(new URL(one.url()).pathname),
    ),
    button.click(),
  ]);
  // Some samples name a row that is gone, or one that is there already.
  const refusal = reply.status() === 400 ? await reply.text() : '';
  expect([200, 201, 204, 404, 409], `${method} ${path} ${refusal}`).toContain(reply.status());
}

function expectQuiet({ problems, requests }) {
  // Scalar warns of each schema that has no type, though OpenAPI asks for none.
  const expected = /status of 40[049]|^document validation errors|^\[Object/;
  expect(problems.filter((text) => !expected.test(text))).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(api.url))).toEqual([]);
}

describe('each sample of the events example is taken untouched', () => {
  it('from Swagger UI', async () => {
    const watched = await open({ reducedMotion: 'reduce' });
    const { page } = watched;
    await page.goto(`${api.url}/api-docs`);
    expect(await page.locator('.info a').first().getAttribute('href')).toMatch(
      /\/api-docs\/openapi\.json$/,
    );
    await page.getByRole('button', { name: 'Authorize', exact: true }).click();
    await page.locator('.modal-ux input').fill(await api.newToken());
    await page.locator('.modal-ux button.authorize').click();
    await page.locator('.modal-ux button.btn-done').click();
    for (const operation of operations()) {
      const block = page.locator(`.opblock[id$="-${operation.operationId}"]`);
      await block.locator('.opblock-summary-control').dispatchEvent('click');
      await block.locator('.try-out__btn').dispatchEvent('click');
      if (takesFile(operation)) await block.locator('input[type="file"]').setInputFiles(POSTER);
      await expectTaken(page, operation, block.locator('.execute'));
      await block.locator('.opblock-summary-control').dispatchEvent('click');
    }
    expectQuiet(watched);
  });

  it('from Scalar', async () => {
    const watched = await open({ reducedMotion: 'reduce' });
    const { page } = watched;
    await page.goto(`${api.url}/scalar`);
    await page.getByText('Download OpenAPI Document').waitFor({ state: 'attached' });
    await page
      .getByRole('textbox', { name: 'Bearer Token' })
      .first()
      .fill(await api.newToken());
    const client = page.locator('[role="dialog"][aria-label="API Client"]');
    for (const operation of operations()) {
      const { method, path } = operation;
      await page
        .locator('button.show-api-client-button', { hasText: `(${method} ${path})` })
        .dispatchEvent('click');
      if (takesFile(operation)) {
        const choosing = page.waitForEvent('filechooser');
        await client
          .locator('button', { hasText: /Select File|Upload File/ })
          .first()
          .dispatchEvent('click');
        await (await choosing).setFiles(POSTER);
        await client.getByText(POSTER.name).first().waitFor();
      }
      const send = client
        .locator('button', { hasText: `Send ${method} request` })
        .filter({ visible: true });
      // Scalar shows a chosen file a moment before it would send it.
      await vi.waitFor(() => expectTaken(page, operation, send), {
        timeout: 60_000,
        interval: 500,
      });
      if (operation.isStream) break;
      await send.and(page.locator(':not([aria-disabled="true"])')).waitFor();
      await client.locator('button', { hasText: 'Close Client' }).first().dispatchEvent('click');
    }
    expectQuiet(watched);
  });
});
