import { Sink, type Written } from '../schema/writer/sink.js';
import { once } from '../startup/once.js';
import type { ApiResponse } from './api-response.js';
import type { Envelope } from './envelope.js';
import { framerOf } from './frame.js';
import { toJsonText } from './json-text.js';
import type { Declared } from './output.js';
import { faultyPageField } from './page-meta.js';

/** Scratch space, which carries nothing from one call to the next. */
const sink = once(() => new Sink(toJsonText));

/**
 * Checks, strips, wraps and writes a result in one pass. It refuses nothing: where it gives
 * `undefined`, the schema's own library has to judge the result.
 */
export function writeResult(
  declared: Declared,
  envelope: Envelope,
  result: unknown,
  reply: ApiResponse | undefined,
): Written | undefined {
  if (declared.lenient !== undefined || !('schema' in declared)) return undefined;
  const write = declared.schema.writer?.(declared.kind);
  if (!write || (declared.kind === 'page' && faultyPageField(reply?.meta))) return undefined;
  const frame = framerOf(envelope)?.(reply?.message, reply?.meta);
  return frame && sink().collect(frame[0], write, result, frame[1]);
}
