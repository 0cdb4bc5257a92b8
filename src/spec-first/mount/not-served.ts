import { NotImplementedError } from '../../errors/classes.js';

/** A 501 that is the file's doing. It has no frames, since each would be ours and tell a log's reader nothing. */
export function notServed(message: string): NotImplementedError {
  const error = new NotImplementedError(message);
  error.stack = `${error.name}: ${message}`;
  return error;
}
