import { beforeAll, expect, it } from 'vitest';
import type { Api } from '../api.js';
import { createEvent, outcomeOf } from '../client.js';
import type { paths } from '../fixtures/api.js';

type Query = paths['/events/filter']['get']['parameters']['query'];

const EVENTS = [
  { title: 'A', venue: 'Park', date: '2001-05-01', isOpen: false },
  { title: 'B', venue: 'Hall', date: '2001-05-01', isOpen: true },
  { title: 'C', venue: 'Park', date: '2900-05-01', isOpen: false },
  { title: 'D', venue: 'Park', date: '2900-05-02', isOpen: true },
  { title: 'E', venue: 'Dock, "north" {1}', date: '2900-05-03', isOpen: false },
];

export function filterCases(api: Api) {
  const filter = (query: Query) => api.anyone.GET('/events/filter', { params: { query } });
  const titles = async (query: Query) =>
    (await filter(query)).data?.result.map(({ title }) => title).join('');

  beforeAll(async () => {
    await api.sql('DELETE FROM events');
    for (const event of EVENTS) await createEvent(api.organiser, event);
  });

  it.each<[Query, string]>([
    [{ date: ['2001-05-01'] }, 'AB'],
    [{ venue: ['Park'] }, 'ACD'],
    [{ venue: ['Hall', 'Dock, "north" {1}'] }, 'BE'],
    [{ isOpen: true }, 'BD'],
    [{ isOpen: false }, 'ACE'],
    [{ isUpcoming: true }, 'CDE'],
    [{ isUpcoming: false }, 'AB'],
    [{ venue: ['Hall'], date: ['2900-05-03'] }, 'BE'],
    [{ venue: ['Nowhere'] }, ''],
    [{}, ''],
  ])('finds for %j the events "%s"', async (query, expected) => {
    expect(await titles(query)).toBe(expected);
  });

  it('puts most matches first, and tags each event with the filters and values it matched', async () => {
    const { data } = await filter({
      date: ['2900-05-02', '2001-05-01'],
      venue: ['Park'],
      isOpen: true,
      isUpcoming: true,
    });
    const venue = { filter: 'venue', value: 'Park' };
    const open = { filter: 'isOpen', value: true };
    const upcoming = { filter: 'isUpcoming', value: true };
    expect(data?.result.map(({ title, matches }) => [title, matches])).toEqual([
      ['D', [{ filter: 'date', value: '2900-05-02' }, venue, open, upcoming]],
      ['A', [{ filter: 'date', value: '2001-05-01' }, venue]],
      ['B', [{ filter: 'date', value: '2001-05-01' }, open]],
      ['C', [venue, upcoming]],
      ['E', [upcoming]],
    ]);
  });

  it('tags a match on false', async () => {
    const { data } = await filter({ isOpen: false, isUpcoming: false, limit: 1 });
    expect(data?.result[0].matches).toEqual([
      { filter: 'isOpen', value: false },
      { filter: 'isUpcoming', value: false },
    ]);
  });

  it('ranks across pages, and counts only what matches', async () => {
    const query = { venue: ['Park'], isUpcoming: true, limit: 3 };
    const pages = await Promise.all([1, 2, 3].map((page) => titles({ ...query, page })));
    expect(pages).toEqual(['CDA', 'E', '']);
    expect((await filter(query)).data?.meta).toMatchObject({ totalDocs: 4, totalPages: 2 });
  });

  it('refuses a value that is not of its type', async () => {
    expect(await outcomeOf(filter({ date: ['tomorrow'] }))).toBe('400 SCHEMA_VALIDATION_ERROR');
    // @ts-expect-error the document says boolean
    expect(await outcomeOf(filter({ isOpen: 'maybe' }))).toBe('400 SCHEMA_VALIDATION_ERROR');
  });
}
