import type { Limits } from '../../context/limits.js';
import type { RouteRecord } from '../../declaration/record.js';
import { PART_OF } from '../../openapi/locations.js';
import type { Location, Operation } from '../../openapi/types.js';
import type { SchemaSet } from '../check/schema-set.js';
import { WHOLE_QUERY } from '../load/later-fields.js';
import { bodySteps } from './body.js';
import { parameterReader } from './parameters.js';
import { wholeQueryReader } from './whole-query.js';

/** The chain's steps for the input that an operation describes. */
export function inputOf(
  { parameters = [], requestBody }: Operation,
  schemas: SchemaSet,
  limits: Limits,
  isMock = false,
): Pick<RouteRecord, 'parseBody' | 'readers'> {
  const body = requestBody && bodySteps(requestBody, schemas, limits, isMock);
  const whole = parameters.find((parameter) => WHOLE_QUERY in parameter);
  const readers = (Object.keys(PART_OF) as Location[]).flatMap((location) =>
    whole && location === 'query'
      ? wholeQueryReader(whole, schemas, limits)
      : (parameterReader(location, parameters, schemas, limits) ?? []),
  );
  return { parseBody: body?.parseBody, readers: body ? [...readers, body.reader] : readers };
}
