import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { chunked, fileOf, serveRoute } from '../support/input-route.js';
import { documentOf } from '../support/openapi.js';

describe('a body that is one file', () => {
  it('arrives as a File of the type sent, even when that is JSON', async () => {
    const { post } = await serveRoute({ body: z.file() });
    for (const type of ['image/png', 'application/json']) {
      const { body } = await post('{abc', type);
      expect([body.type, await body.text()]).toEqual([type, '{abc']);
    }
  });

  it('is required, and is no form', async () => {
    const { post, upload } = await serveRoute({ body: z.file() });
    expect((await post(undefined, 'image/png')).places).toEqual(['body']);
    expect((await post(chunked(), 'image/png')).places).toEqual(['body']);
    expect((await upload(['file', fileOf(1)])).status).toBe(400);
  });

  it("is held to its schema's types and size", async () => {
    const { post } = await serveRoute({ body: z.file().mime('image/png').max(3) });
    expect((await post('abc', 'image/png')).status).toBe(200);
    expect((await post('abc', 'image/gif')).status).toBe(415);
    expect((await post('abcd', 'image/png')).errorCode).toBe('FILE_TOO_BIG');
  });

  it('is held to fileBytes and uploadBytes, not bodyBytes', async () => {
    const { post } = await serveRoute({ body: z.file(), limits: { bodyBytes: 1, fileBytes: 3 } });
    expect((await post('abc', 'image/png')).status).toBe(200);
    expect((await post(chunked('ab', 'cd'), 'image/png')).errorCode).toBe('FILE_TOO_BIG');
    const capped = await serveRoute({ body: z.file(), limits: { uploadBytes: 3 } });
    expect((await capped.post('abc', 'image/png')).status).toBe(200);
    expect((await capped.post('abcd', 'image/png')).status).toBe(413);
  });

  it('may be one choice beside JSON', async () => {
    const body = z.union([z.file().mime('image/png'), z.object({ url: z.url() })]);
    const { post, json, app } = await serveRoute({ body });
    expect((await post('abc', 'image/png')).body.size).toBe(3);
    expect((await json({ url: 'https://example.com' })).body.url).toBe('https://example.com');
    const { content } = (await documentOf(app)).paths['/'].post.requestBody;
    expect(Object.keys(content)).toEqual(['application/json', 'image/png']);
    expect(content['image/png'].schema).toEqual({ type: 'string', format: 'binary' });
  });
});
