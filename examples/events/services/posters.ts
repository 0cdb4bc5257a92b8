import { InvalidFileTypeError } from 'expressive-kit';
import type { Poster } from '../model.js';
import type { Tables, Transaction } from '../store/index.js';
import { found } from './found.js';

/** How a file of each type begins. The type that comes with an upload is only the sender's word. */
const SIGNATURES: Readonly<Record<string, readonly number[]>> = {
  'image/png': [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a],
  'image/jpeg': [0xff, 0xd8, 0xff],
};

export const POSTER_TYPES = Object.keys(SIGNATURES);

export function posterReads({ posters }: Tables) {
  return { read: async (eventId: number) => found(await posters.find(eventId), 'poster') };
}

export function posterWrites({ events, posters, announce }: Transaction) {
  return {
    async replace(eventId: number, poster: Poster) {
      if (!SIGNATURES[poster.mediaType]?.every((byte, at) => poster.bytes[at] === byte)) {
        throw new InvalidFileTypeError(`The file's content is not ${poster.mediaType}`);
      }
      found(await events.hold(eventId), 'event');
      await posters.save(eventId, poster);
      announce({ type: 'event.updated', eventId });
    },
  };
}
