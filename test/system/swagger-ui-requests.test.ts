import { expect, it } from 'vitest';
import { tryItOut, useBrowser } from '../support/browser.js';
import { listen } from '../support/kit.js';
import { libraryApp } from '../support/library-app.js';

const openPage = useBrowser();

async function openDocs() {
  const { page } = await openPage();
  await page.goto(`${await listen(libraryApp())}/api-docs/`);
  return page;
}

const resultIn = ({ text }) =>
  JSON.parse(text.slice(text.indexOf('{'), text.lastIndexOf('\n}') + 2)).result;

it('authorizes with a bearer token', async () => {
  const page = await openDocs();
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  const dialog = page.locator('.modal-ux');
  await dialog.locator('input').fill('reader');
  await dialog.locator('button.authorize').click();
  await dialog.locator('button.btn-done').click();
  const reply = await tryItOut(page, '/v1/me');
  expect([reply.status, resultIn(reply)]).toEqual([200, 'reader']);
});

it('sends an array and a nested query', async () => {
  const filter = { author: 'Jane Austen', since: 1815 };
  const reply = await tryItOut(await openDocs(), '/v1/search', async (operation) => {
    const tags = operation.locator('tr[data-param-name="tags"]');
    for (const [at, tag] of ['a,b', 'c d'].entries()) {
      await tags.getByRole('button', { name: /^Add/ }).click();
      await tags.locator('input').nth(at).fill(tag);
      // Swagger UI takes a field's value a moment after typing, or when it loses the focus.
      await tags.locator('input').nth(at).blur();
    }
    const nested = operation.locator('tr[data-param-name="filter"] textarea');
    await nested.fill(JSON.stringify(filter));
    await nested.blur();
  });
  expect([reply.status, resultIn(reply)]).toEqual([200, { tags: ['a,b', 'c d'], filter }]);
});

it('uploads a file beside a text field', async () => {
  const reply = await tryItOut(await openDocs(), '/v1/covers', async (operation) => {
    const caption = operation.locator('tr[data-property-name="caption"] input[type="text"]');
    await caption.fill('Front');
    await caption.blur();
    const file = { name: 'résumé.png', mimeType: 'image/png', buffer: Buffer.alloc(12) };
    await operation.locator('input[type="file"]').setInputFiles(file);
  });
  expect([reply.status, resultIn(reply)]).toEqual([
    201,
    { caption: 'Front', name: 'résumé.png', size: 12 },
  ]);
});
