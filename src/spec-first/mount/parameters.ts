import type { Limits } from '../../context/limits.js';
import { PART_OF, RESERVED_HEADERS } from '../../openapi/locations.js';
import type { Location, Parameter } from '../../openapi/types.js';
import { extractor, misspeltIssue, withMisspelt } from '../../request/extract-parameter.js';
import type { Fields } from '../../request/field-tree.js';
import { fromText } from '../../request/from-text.js';
import type { PartReader } from '../../request/part-readers.js';
import { valueReader } from '../../request/read-value.js';
import { fieldsIn, writtenIn } from '../../request/sent-parameters.js';
import { Misspelt } from '../../request/styles.js';
import type { Checked, Issue, JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { once } from '../../startup/once.js';
import type { SchemaSet } from '../check/schema-set.js';

type Param = Parameter<JsonSchema>;

function schemaOf({ schema, content }: Param): JsonSchema {
  const written = schema ?? Object.values(content ?? {})[0]?.schema ?? {};
  // A parameter is there to be sent, even if it shares its schema with a read-only field.
  return isObject(written) ? { ...written, readOnly: false } : written;
}

function checkOf(
  location: Location,
  parameters: readonly Param[],
  schemas: SchemaSet,
  limits: Limits,
): PartReader['check'] {
  const names = new Set(parameters.map(({ name }) => name));
  const schema = schemas.schema(
    {
      type: 'object',
      properties: Object.fromEntries(
        parameters.map((parameter) => [parameter.name, schemaOf(parameter)]),
      ),
      // A path that matched has its parameters, but for an optional segment of a declared route.
      required: parameters
        .filter(({ required }) => required && location !== 'path')
        .map(({ name }) => name),
    },
    'request',
  );
  const part = PART_OF[location];
  const shape = schema.shape('request');
  const read = valueReader(shape, fromText(limits, part), schema.parse);
  const extractors = parameters.map((parameter) =>
    extractor(parameter, shape.properties!.get(parameter.name)!, names, limits),
  );

  return (req) => {
    const sent = {
      fields: fieldsIn(part, req, limits, names),
      written: writtenIn(part, req, limits),
    };
    const fields: Fields = {};
    const misspelt: Issue[] = [];
    extractors.forEach((extract, at) => {
      const { name } = parameters[at]!;
      const value = extract(sent);
      if (value instanceof Misspelt) misspelt.push(misspeltIssue(name, value));
      else if (value !== undefined) fields[name] = value;
    });
    const checked = read(fields) as Checked;
    return misspelt.length > 0 ? withMisspelt(checked, misspelt) : checked;
  };
}

/** Reads and validates the parameters that an operation has in one location. */
export function parameterReader(
  location: Location,
  all: readonly Param[],
  schemas: SchemaSet,
  limits: Limits,
): PartReader | undefined {
  const parameters = all.filter(
    (parameter) =>
      parameter.in === location &&
      !(location === 'header' && RESERVED_HEADERS.includes(parameter.name.toLowerCase())),
  );
  if (parameters.length === 0) return undefined;
  // Made for the first request: most operations of a large file never get one.
  const check = once(() => checkOf(location, parameters, schemas, limits));
  return { part: PART_OF[location], check: (req) => check()(req) };
}
