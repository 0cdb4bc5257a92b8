import type { Poster } from '../model.js';
import type { Sql } from './database.js';

/** In the database and not on disk, so that every replica has them. */
export function posterStore(sql: Sql) {
  return {
    async save(eventId: number, { mediaType, bytes }: Poster) {
      await sql.query(
        `INSERT INTO posters (event_id, media_type, bytes) VALUES ($1, $2, $3)
         ON CONFLICT (event_id) DO UPDATE SET media_type = $2, bytes = $3`,
        [eventId, mediaType, bytes],
      );
    },

    async find(eventId: number) {
      const [poster] = await sql.query<Poster>(
        'SELECT media_type AS "mediaType", bytes FROM posters WHERE event_id = $1',
        [eventId],
      );
      return poster;
    },
  };
}
