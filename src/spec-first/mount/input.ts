import type { Limits } from '../../context/limits.js';
import type { RouteRecord } from '../../declaration/record.js';
import type { Location, Operation } from '../../openapi/types.js';
import type { SchemaSet } from '../check/schema-set.js';
import { bodySteps } from './body.js';
import { parameterReader, PART_OF } from './parameters.js';

/** The chain's steps for the input that an operation describes. */
export function inputOf(
  { parameters = [], requestBody }: Operation,
  schemas: SchemaSet,
  limits: Limits,
  isMock = false,
): Pick<RouteRecord, 'parseBody' | 'readers'> {
  const body = requestBody && bodySteps(requestBody, schemas, limits, isMock);
  const readers = (Object.keys(PART_OF) as Location[]).flatMap(
    (location) => parameterReader(location, parameters, schemas, limits) ?? [],
  );
  return { parseBody: body?.parseBody, readers: body ? [...readers, body.reader] : readers };
}
