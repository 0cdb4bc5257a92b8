// Calls every operation of examples/events, through the client that a test writes beside this file.
import { createClient, type Change, type Result } from './events-api.js';

interface Stage {
  baseUrl: string;
  organiser: { email: string; password: string };
  /** Makes this run's names its own. */
  name: string;
  /** Stops the server, has the event changed while it is down, and starts it again. */
  restart(signal: 'SIGTERM' | 'SIGKILL', eventId: number): Promise<void>;
}

const PNG = new Uint8Array([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0xff, 0]);

async function dataOf<Data>(call: Promise<Result<Data, { message: string }, unknown>>) {
  const { data, error } = await call;
  if (error) throw new Error(error.message);
  return data;
}

export async function tour({ baseUrl, organiser, name, restart }: Stage) {
  const requests: string[] = [];
  const as = (bearer?: string) =>
    createClient({
      baseUrl,
      auth: { bearer: () => bearer },
      fetch: (url, init) => (
        requests.push(`${init.method} ${new URL(url).pathname}`),
        fetch(url, init)
      ),
    });
  const anyone = as();
  const credentials = { email: `${name}@example.com`, password: 'a long enough password' };
  await dataOf(anyone.postAccounts({ body: credentials }));
  const session = await dataOf(anyone.postSessions({ body: credentials }));
  const volunteer = as(session.token);
  const boss = as((await dataOf(anyone.postSessions({ body: organiser }))).token);

  const changes = (await dataOf(anyone.getChanges()))[Symbol.asyncIterator]();
  const heard: Change['type'][] = [];
  const hear = async () => {
    const next = await changes.next();
    if (!next.done) heard.push(next.value.data.type);
  };
  await hear();
  const event = await dataOf(
    boss.postEvents({ body: { title: name, venue: name, date: '2999-01-01' } }),
  );
  const eventId = event.id;
  await hear();
  await Promise.all([hear(), restart('SIGTERM', eventId)]);
  await Promise.all([hear(), restart('SIGKILL', eventId)]);
  const body = { name: 'Gate', startsAt: '09:00', endsAt: '10:00', places: 1 };
  const shift = await dataOf(boss.postEventsByEventIdShifts({ params: { eventId }, body }));
  await hear();
  await changes.return?.();

  await dataOf(boss.patchEventsByEventId({ params: { eventId }, body: { description: 'Ünï' } }));
  const poster = new File([PNG], 'poster.png', { type: 'image/png' });
  await dataOf(boss.putEventsByEventIdPoster({ params: { eventId }, body: { poster } }));
  const download = await dataOf(anyone.getEventsByEventIdPoster({ params: { eventId } }));

  const params = { eventId, shiftId: shift.id };
  await dataOf(boss.patchEventsByEventIdShiftsByShiftId({ params, body: { name: 'Bar' } }));
  await dataOf(volunteer.postEventsByEventIdShiftsByShiftIdSignUps({ params }));
  const full = await boss.postEventsByEventIdShiftsByShiftIdSignUps({ params });
  const twice = await volunteer.postEventsByEventIdShiftsByShiftIdSignUps({ params });
  const invalid = await boss.postEventsByEventIdShifts({ params, body: { ...body, places: 0 } });
  const forbidden = await volunteer.deleteEventsByEventId({ params });
  const page = await anyone.getEvents({ query: { limit: 1 } });

  const seen = {
    heard,
    expires: session.expiresAt.getTime() > event.createdAt.getTime(),
    me: (await dataOf(volunteer.getAccountsMe())).role,
    description: (await dataOf(anyone.getEventsByEventId({ params }))).description,
    page: !page.error && [page.data.length, page.meta.limit, page.meta.prevPage],
    found: (await dataOf(anyone.getEventsFilter({ query: { venue: [name, 'x'] } }))).length,
    poster: [download.type, `${new Uint8Array(await download.arrayBuffer())}` === `${PNG}`],
    shifts: (await dataOf(anyone.getEventsByEventIdShifts({ params }))).map((one) => one.name),
    taken: (await dataOf(anyone.getEventsByEventIdShiftsByShiftId({ params }))).taken,
    signUps: (await dataOf(boss.getEventsByEventIdShiftsByShiftIdSignUps({ params }))).length,
    invalid: invalid.error?.code === 'SCHEMA_VALIDATION_ERROR' && invalid.error.details?.[0]?.path,
    forbidden: forbidden.error?.code,
    full: full.error?.code === 'CONFLICT' && full.error.message,
    twice: twice.error?.code === 'DUPLICATE_ENTRY' && (twice.error.status satisfies 409),
  };
  await dataOf(volunteer.deleteEventsByEventIdShiftsByShiftIdSignUpsMe({ params }));
  await dataOf(boss.deleteEventsByEventIdShiftsByShiftId({ params }));
  await dataOf(boss.deleteEventsByEventId({ params }));
  await dataOf(volunteer.deleteSessions());
  return { seen, requests };
}
