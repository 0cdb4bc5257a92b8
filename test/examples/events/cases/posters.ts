import { expect, it } from 'vitest';
import type { Api } from '../api.js';
import { createEvent, outcomeOf, resultOf, type Client } from '../client.js';

const EVERY_BYTE = Array.from({ length: 256 }, (_, byte) => byte);
const PNG = new Uint8Array([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, ...EVERY_BYTE]);
const JPEG = new Uint8Array([0xff, 0xd8, 0xff, 0xe0, ...EVERY_BYTE]);

function upload(client: Client, eventId: number, poster: File) {
  return outcomeOf(
    client.PUT('/events/{eventId}/poster', {
      params: { path: { eventId } },
      body: { poster },
      bodySerializer(body) {
        const form = new FormData();
        form.set('poster', body.poster);
        return form;
      },
    }),
  );
}

export function posterCases(api: Api) {
  const png = new File([PNG], 'poster.png', { type: 'image/png' });

  it('gives back the bytes and the type of the last upload', async () => {
    const { id: eventId } = await createEvent(api.organiser);
    const params = { path: { eventId } };
    for (const file of [png, new File([JPEG], 'affiche-été.jpg', { type: 'image/jpeg' })]) {
      expect(await upload(api.organiser, eventId, file)).toBe('204');
      const { data, response } = await api.anyone.GET('/events/{eventId}/poster', {
        params,
        parseAs: 'arrayBuffer',
      });
      expect(response.headers.get('content-type')).toBe(file.type);
      expect(data && new Uint8Array(data)).toEqual(new Uint8Array(await file.arrayBuffer()));
    }
    expect((await resultOf(api.anyone.GET('/events/{eventId}', { params }))).hasPoster).toBe(true);
  });

  it('stores nothing of an upload that it refuses', async () => {
    const { id: eventId } = await createEvent(api.organiser);
    const page = new File(['<html>'], 'poster.html', { type: 'text/html' });
    const disguised = new File(['<html>'], 'poster.png', { type: 'image/png' });
    const large = new File([PNG, new Uint8Array(2 * 1024 * 1024)], 'poster.png', {
      type: 'image/png',
    });

    expect(await upload(api.anyone, eventId, png)).toBe('401 USER_UNAUTHORIZED');
    expect(await upload(api.volunteers[0], eventId, png)).toBe('403 FORBIDDEN');
    expect(await upload(api.organiser, eventId, page)).toMatch(/^400 /);
    expect(await upload(api.organiser, eventId, disguised)).toBe('400 INVALID_FILE_TYPE');
    expect(await upload(api.organiser, eventId, large)).toBe('400 FILE_TOO_BIG');
    expect(await upload(api.organiser, 2 ** 31 - 1, png)).toBe('404 NOT_FOUND');
    const download = api.anyone.GET('/events/{eventId}/poster', { params: { path: { eventId } } });
    expect(await outcomeOf(download)).toBe('404 NOT_FOUND');
  });
}
