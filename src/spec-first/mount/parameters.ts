import type { Request } from 'express';
import type { Limits } from '../../context/limits.js';
import { isJsonType, parseContentType } from '../../http/media-type.js';
import type { Location, Parameter } from '../../openapi/types.js';
import { cookieFields } from '../../request/cookies.js';
import { buildFields, own, type Fields } from '../../request/field-tree.js';
import { fromText } from '../../request/from-text.js';
import { parseJson } from '../../request/parse-json.js';
import type { PartReader, TextPart } from '../../request/part-readers.js';
import { decodeComponent, queryOf, readPairs } from '../../request/url-encoded.js';
import { convert, FROM_JSON } from '../../schema/convert.js';
import { Embedded } from '../../schema/fits.js';
import { alternativesOf, fieldsOf, mayBe } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import type { Checked, Issue, JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { once } from '../../startup/once.js';
import type { SchemaSet } from '../check/schema-set.js';
import { DELIMITERS, Misspelt, objectOf, readSegment, styleOf, type Form } from './styles.js';

type Param = Parameter<JsonSchema>;

export const PART_OF = {
  path: 'params',
  query: 'query',
  header: 'headers',
  cookie: 'cookies',
} as const satisfies Record<Location, TextPart>;

/** OpenAPI says that these are described by other means, and that such a parameter is ignored. */
const RESERVED_HEADERS = ['accept', 'authorization', 'content-type'];

/** What a part of one request holds: its values by name, and for a query the text that each came from. */
interface Sent {
  fields: Fields;
  raw(name: string): string | undefined;
}

function sentIn(location: Location, req: Request, limits: Limits, names: Set<string>): Sent {
  if (location === 'query') {
    const query = queryOf(req.url);
    const fields = buildFields(readPairs(query, 'query', limits), 'query', limits, names);
    const raw: Sent['raw'] = (name) =>
      readPairs(query, 'query', limits, (text) => text).find(
        ([key]) => decodeComponent(key, 'query') === name,
      )?.[1];
    return { fields, raw };
  }
  const fields = location === 'cookie' ? cookieFields(req.headers.cookie) : req[PART_OF[location]];
  return { fields, raw: () => undefined };
}

function formOf(shape: Shape): Form {
  const kinds = alternativesOf(shape)
    .map(({ kind }) => kind)
    .filter((kind) => kind !== 'null');
  if (kinds.length > 0 && kinds.every((kind) => kind === 'object')) return 'object';
  return kinds.includes('array') ? 'list' : 'value';
}

/** Takes one parameter out of what was sent, cut up by its style. `taken` are all the part's names. */
function extractor(
  parameter: Param,
  shape: Shape,
  taken: Set<string>,
  limits: Limits,
): (sent: Sent) => unknown {
  const { name, in: location, content } = parameter;
  const key = location === 'header' ? name.toLowerCase() : name;
  if (content) {
    const isJson = isJsonType(parseContentType(Object.keys(content)[0]).type);
    return ({ fields }) => {
      const text = own(fields, key);
      if (!isJson || typeof text !== 'string') return text;
      try {
        return new Embedded(parseJson(text, 'parameter', limits), FROM_JSON);
      } catch {
        return new Misspelt(`JSON within the limits`);
      }
    };
  }
  const style = styleOf(parameter, formOf(shape));
  const { form, explode } = style;
  // A union of a list and a single value is a list only where the text says so.
  const single = (value: unknown): unknown =>
    Array.isArray(value) &&
    value.length === 1 &&
    alternativesOf(shape).some(({ kind }) => kind !== 'array' && kind !== 'null')
      ? value[0]
      : value;
  if (location === 'path' || location === 'header') {
    return ({ fields }) => {
      const text = own(fields, key);
      return typeof text === 'string' ? single(readSegment(text, style)) : text;
    };
  }

  if (form === 'object' && explode && style.style === 'form') {
    const listed = fieldsOf(shape);
    const open = listed.size === 0 || alternativesOf(shape).some(({ rest }) => rest);
    return ({ fields }) => {
      const entries = Object.entries(fields).filter(
        ([field]) => listed.has(field) || (open && !taken.has(field)),
      );
      if (entries.length > 0) return Object.fromEntries(entries);
      return own(fields, key) ?? (parameter.required && shape.required.size === 0 ? {} : undefined);
    };
  }
  const delimiter = DELIMITERS[style.style];
  if (form === 'value' || delimiter === undefined || (explode && form === 'list'))
    return ({ fields }) => own(fields, key);
  // An escaped comma is part of an item, where an item can be any text.
  const escapes =
    delimiter === ',' &&
    (form === 'object' ||
      alternativesOf(shape).some(({ rest }) => !rest || (mayBe(rest, 'string') && !rest.values)));
  return ({ fields, raw }) => {
    const text = own(fields, key);
    if (typeof text !== 'string' || text === '') return text;
    const written = escapes ? raw(key) : undefined;
    const exact = written !== undefined && (form === 'list' || written.includes(','));
    const items = exact
      ? written.split(',').map((item) => decodeComponent(item, 'query'))
      : text.split(delimiter);
    return form === 'list' ? single(items) : objectOf(items, false);
  };
}

function schemaOf({ schema, content }: Param): JsonSchema {
  const written = schema ?? Object.values(content ?? {})[0]?.schema ?? {};
  // A parameter is there to be sent, even if it shares its schema with a read-only field.
  return isObject(written) ? { ...written, readOnly: false } : written;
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
  const reading = fromText(
    limits,
    location === 'cookie' ? 'cookie' : location === 'query' ? 'repeated' : 'comma',
  );
  const extractors = once(() =>
    parameters.map((parameter) =>
      extractor(parameter, schema.shape('request').properties!.get(parameter.name)!, names, limits),
    ),
  );

  return {
    part: PART_OF[location],
    check(req) {
      const sent = sentIn(location, req, limits, names);
      const fields: Fields = {};
      const issues: Issue[] = [];
      extractors().forEach((extract, at) => {
        const { name } = parameters[at]!;
        const value = extract(sent);
        if (value instanceof Misspelt)
          issues.push({
            path: [name],
            message: `must be ${value.expected}`,
            code: 'invalid_format',
          });
        else if (value !== undefined) fields[name] = value;
      });
      const checked = schema.parse(convert(schema.shape('request'), fields, reading)) as Checked;
      if (issues.length === 0) return checked;
      const others = checked.issues?.filter(
        ({ path }) => !issues.some((issue) => issue.path[0] === path[0]),
      );
      return { issues: [...issues, ...(others ?? [])] };
    },
  };
}
