import type { Note } from './schemas.js';

const notes = new Map<number, Note>();
let lastId = 0;

/** Keeps the notes in memory. Each method is async, so that a database can take its place. */
export const store = {
  async list(): Promise<Note[]> {
    return [...notes.values()];
  },

  async find(id: number): Promise<Note | undefined> {
    return notes.get(id);
  },

  async add(fields: Omit<Note, 'id' | 'createdAt'>): Promise<Note> {
    const note = { ...fields, id: ++lastId, createdAt: new Date() };
    notes.set(note.id, note);
    return note;
  },

  async remove(id: number): Promise<void> {
    notes.delete(id);
  },
};
