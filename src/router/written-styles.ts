import type { Application } from 'express';
import type { Oapi } from '../declaration/record.js';
import { CONFIG } from '../express/layers.js';
import type { TextPart } from '../http/parts.js';
import { PART_OF } from '../openapi/locations.js';
import type { RequestBody } from '../openapi/types.js';
import { styledFields, type Styled } from '../request/styles.js';
import { followPointer } from '../schema/hoist.js';

// What a route's `oapi` block says of how its input is written. A `$ref` in it points into the
// config of `withSwagger`, so the block can be read only once there is an app.

function inline<Target>(written: object, app: Application): Target | undefined {
  const config: unknown = Reflect.get(app, CONFIG);
  return ('$ref' in written ? followPointer(config, `${written.$ref}`) : written) as Target;
}

export function parameterStyles(
  { parameters = [] }: Oapi,
  part: TextPart,
  app: Application,
): Styled[] {
  const byName = new Map<string, Styled>();
  for (const written of parameters) {
    const parameter = inline<Styled>(written, app);
    if (!parameter || PART_OF[parameter.in] !== part) continue;
    byName.set(parameter.name, { ...byName.get(parameter.name), ...parameter });
  }
  return [...byName.values()].filter(
    ({ style, explode, content }) => (style ?? explode ?? content) !== undefined,
  );
}

export function formStyles({ requestBody }: Oapi, type: string, app: Application): Styled[] {
  const body = requestBody && inline<RequestBody<unknown>>(requestBody, app);
  return styledFields(body?.content?.[type]?.encoding);
}
