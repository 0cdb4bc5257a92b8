import { randomUUID } from 'node:crypto';
import createClient from 'openapi-fetch';
import type { components, paths } from './fixtures/api.js';

export type Schemas = components['schemas'];
export type Client = ReturnType<typeof clientFor>;

/** A client typed from the example's own document. The tests reach the API through no other. */
export function clientFor(
  baseUrl: string,
  token?: string,
  fetch?: (request: Request) => Promise<Response>,
) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  return createClient<paths>({ baseUrl, headers, fetch });
}

/** The result of a call that must succeed. */
export async function resultOf<Result>(
  call: Promise<{ data?: { result: Result }; error?: unknown; response: Response }>,
): Promise<Result> {
  const { data, error, response } = await call;
  if (!data) throw new Error(`${response.url}: ${response.status} ${JSON.stringify(error)}`);
  return data.result;
}

/** As `409 CONFLICT`, or `204` for a success. */
export async function outcomeOf(
  call: Promise<{ error?: { errorCode: string }; response: Response }>,
) {
  const { error, response } = await call;
  return error ? `${response.status} ${error.errorCode}` : `${response.status}`;
}

export function newCredentials() {
  return { email: `volunteer-${randomUUID()}@example.com`, password: randomUUID() };
}

export async function logIn(client: Client, body: { email: string; password: string }) {
  return (await resultOf(client.POST('/sessions', { body }))).token;
}

/** Registers a new volunteer, and gives a token. */
export async function newVolunteer(client: Client) {
  const body = newCredentials();
  await resultOf(client.POST('/accounts', { body }));
  return logIn(client, body);
}

export function createEvent(organiser: Client, fields: Partial<Schemas['NewEvent']> = {}) {
  const body = { title: randomUUID(), venue: 'Town hall', date: '2900-06-01', ...fields };
  return resultOf(organiser.POST('/events', { body }));
}

/** A shift in a new event, as the parameters that name it. */
export async function createShift(
  organiser: Client,
  places: number,
  event?: Partial<Schemas['NewEvent']>,
) {
  const { id: eventId } = await createEvent(organiser, event);
  const shift = await resultOf(
    organiser.POST('/events/{eventId}/shifts', {
      params: { path: { eventId } },
      body: { name: 'Morning', startsAt: '09:00', endsAt: '12:00', places },
    }),
  );
  return { params: { path: { eventId, shiftId: shift.id } } };
}

/** Opens the stream of changes, and resolves once its opening `sync` has come. */
export async function followChanges(client: Client) {
  const leave = new AbortController();
  const { data, response } = await client.GET('/changes', {
    parseAs: 'stream',
    signal: leave.signal,
  });
  if (!data) throw new Error(`The stream was refused with ${response.status}`);
  const reader = data.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';

  /** The next change, or nothing once the server has ended the stream. */
  async function next(): Promise<Schemas['Change'] | undefined> {
    for (;;) {
      const event = /^data: (.*)\n\n/m.exec(text);
      if (event) {
        text = text.slice(event.index + event[0].length);
        return JSON.parse(event[1]);
      }
      const { done, value } = await reader.read();
      if (done) return undefined;
      text += value;
    }
  }

  const first = await next();
  if (first?.type !== 'sync') throw new Error(`The stream opened with ${JSON.stringify(first)}`);
  return { next, response, close: () => leave.abort() };
}
