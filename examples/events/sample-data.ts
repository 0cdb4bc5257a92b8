import type { Services } from './services/index.js';

const DAY_MS = 24 * 60 * 60 * 1000;

const EVENTS = [
  { title: 'Tree planting', venue: 'Riverside park', inDays: -14, isOpen: false },
  { title: 'River clean-up', venue: 'Riverside park', inDays: 7, isOpen: true },
  { title: 'Food bank sorting', venue: 'Town hall', inDays: 7, isOpen: true },
  { title: 'Repair café', venue: 'Library', inDays: 21, isOpen: true },
  { title: 'Charity run', venue: 'Town hall', inDays: 60, isOpen: false },
];

const SHIFTS = [
  { name: 'Morning', startsAt: '09:00', endsAt: '12:30', places: 10 },
  { name: 'Afternoon', startsAt: '13:30', endsAt: '17:00', places: 4 },
];

export async function addSampleData({ transaction }: Services): Promise<void> {
  for (const { inDays, ...fields } of EVENTS) {
    const date = new Date(Date.now() + inDays * DAY_MS).toISOString().slice(0, 10);
    await transaction(async ({ events, shifts }) => {
      const event = await events.create({ ...fields, date, description: 'A sample event.' });
      for (const shift of SHIFTS) await shifts.create(event.id, shift);
    });
  }
}
