import { findShape, holds } from '../schema/inspect-shape.js';
import { toSchema } from '../schema/to-schema.js';
import type { Schema } from '../schema/types.js';
import { StartupError } from '../startup/startup-error.js';

/** Checks a schema of something that is sent. `name` is the key that holds it. */
export function outputSchema(given: unknown, where: string, name: string): Schema {
  const schema = toSchema(given, where, name);
  if (schema.oneWay) {
    const fix = 'Transform in the handler, or use z.codec(), which can encode.';
    throw new StartupError(
      'RESPONSE_TRANSFORM',
      where,
      `${name} holds a one-way transform. ${fix}`,
    );
  }
  const shape = schema.outline('response');
  const writeOnly = findShape(shape, ({ rules }) => rules.writeOnly === true);
  if (writeOnly) {
    const problem = `${[name, ...writeOnly].join('.')} is writeOnly, yet it would be sent. Take it out with .omit().`;
    throw new StartupError('SCHEMA_WRITE_ONLY', where, problem);
  }
  if (holds(shape, 'file') && (shape.kind !== 'file' || name !== 'response')) {
    const problem = `${name} holds a file inside JSON. For a download, make z.file() the whole response.`;
    throw new StartupError('RESPONSE_INVALID', where, problem);
  }
  return schema;
}
