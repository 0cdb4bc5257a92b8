import type { Limits } from '../context/limits.js';
import { schemasFor, type NeedsPlan } from '../declaration/dependency.js';
import type { Oapi, RouteRecord } from '../declaration/record.js';
import type { Settings } from '../declaration/settings.js';
import { parameterNames, type Variant } from '../express/path-pattern.js';
import { MULTIPART_TYPE } from '../http/media-type.js';
import { PARTS, TEXT_PARTS, type Part, type TextPart } from '../http/parts.js';
import { bodyReader } from '../request/body-reader.js';
import { defaultBodyTypes } from '../request/body-types.js';
import type { BodyRules } from '../request/body.js';
import { textReader } from '../request/part-readers.js';
import type { KeepingReader } from '../request/validate.js';
import { alternativesOf, fieldsOf, findShape, holds, mayBe } from '../schema/inspect-shape.js';
import { toSchema } from '../schema/to-schema.js';
import type { Schema } from '../schema/types.js';
import { queryCredentials } from '../security/credentials.js';
import { StartupError } from '../startup/startup-error.js';
import { declareUploads } from './declare-uploads.js';
import { warnOfInput } from './input-warnings.js';
import { checkAgreement } from './needs/agreement.js';
import { scopeOf } from './needs/scope.js';
import type { Route } from './route.js';
import { formStyles, parameterStyles } from './written-styles.js';

const MEDIA_TYPE = /^(\*\/\*|[\w.+-]+\/([\w.+-]+|\*))$/;

/** Checks a schema for one part of a request. */
export function inputSchema(part: Part, given: unknown, where: string): Schema {
  const schema = toSchema(given, where, part);
  const shape = schema.outline('request');
  if (
    part !== 'body' &&
    !alternativesOf(shape).every(({ kind }) => ['object', 'any'].includes(kind))
  ) {
    throw new StartupError(
      'SCHEMA_NOT_OBJECT',
      where,
      `${part} must be an object schema, with a field for each name.`,
    );
  }
  const readOnly = findShape(shape, ({ rules }, required) => required && rules.readOnly === true);
  if (readOnly) {
    const problem = `${[part, ...readOnly].join('.')} is readOnly, yet a request must send it. Take it out with .omit().`;
    throw new StartupError('SCHEMA_READ_ONLY', where, problem);
  }
  return schema;
}

/** `others` are the names that dependencies declare. */
function checkParams(schema: Schema, others: string[], variants: Variant[], where: string): void {
  const shape = schema.outline('request');
  if (alternativesOf(shape).some(({ properties, raw, rest }) => !properties || raw || rest)) return;
  const fields = fieldsOf(shape);
  const lists = variants.map(parameterNames);
  for (const name of new Set(lists.flat())) {
    const field = fields.get(name);
    if (!field && !others.includes(name)) {
      throw new StartupError(
        'ROUTE_PARAM_MISSING',
        where,
        `params has no "${name}". Add it to the schema, or rename the segment.`,
      );
    }
    if (field?.required && !lists.every((names) => names.includes(name))) {
      throw new StartupError(
        'ROUTE_PARAM_OPTIONAL',
        where,
        `"${name}" is optional in the path. Give it .optional() or a default in params.`,
      );
    }
  }
}

function bodyTypesOf(
  { bodyTypes }: Route,
  schema: Schema | undefined,
  where: string,
): string[] | undefined {
  const shape = schema?.outline('request');
  if (bodyTypes === undefined) return shape && defaultBodyTypes(shape);
  const refuse = (problem: string): Error => new StartupError('BODY_TYPE_INVALID', where, problem);
  if (
    !Array.isArray(bodyTypes) ||
    bodyTypes.length === 0 ||
    !bodyTypes.every((type) => MEDIA_TYPE.test(type))
  ) {
    throw refuse(
      `bodyTypes must list whole media types with no parameters, as ['application/json'].`,
    );
  }
  const types = bodyTypes.map((type: string) => type.toLowerCase());
  if (shape && holds(shape, 'file') && !mayBe(shape, 'file') && !types.includes(MULTIPART_TYPE)) {
    throw refuse(`body holds a file, which none of bodyTypes can carry. Add '${MULTIPART_TYPE}'.`);
  }
  return types;
}

function bodyRules(
  route: Route,
  schema: Schema | undefined,
  oapi: Oapi,
  where: string,
): BodyRules | undefined {
  const asksToRead = route.rawBody === true || route.bodyTypes !== undefined;
  if (route.body === false) {
    if (!asksToRead) return undefined;
    throw new StartupError(
      'BODY_TYPE_INVALID',
      where,
      'body: false leaves the stream unread. Remove it, or rawBody and bodyTypes.',
    );
  }
  // A body means nothing on these methods, unless the route says that it takes one.
  const bodiless = ['get', 'head', 'trace'].includes(route.method);
  if (bodiless && !schema && !asksToRead && !oapi.requestBody) return undefined;
  return { schema, types: bodyTypesOf(route, schema, where), raw: route.rawBody === true };
}

interface InputContext {
  where: string;
  variants: Variant[];
  oapi: Oapi;
  limits: Limits;
  settings: Settings;
  needs: NeedsPlan | undefined;
}

/** The readers of a route's text parts and its dependencies'. None sees a name that is only another's. */
function textReaders(
  own: RouteRecord['schemas'],
  { where, variants, oapi, limits, settings, needs }: InputContext,
): KeepingReader[] {
  if (needs) checkAgreement(own, needs, where);
  const namesIn = (part: TextPart): string[] =>
    schemasFor(part, own, needs).flatMap((schema) => [
      ...fieldsOf(schema.outline('request')).keys(),
    ]);
  const foreign = [
    ...queryCredentials(settings.schemes.values()),
    ...(needs ? namesIn('query') : []),
  ];
  return [undefined, ...(needs?.order.keys() ?? [])].flatMap((dependency) =>
    TEXT_PARTS.flatMap((part) => {
      const schema = (dependency?.schemas ?? own)[part];
      if (!schema) return [];
      if (part === 'params') {
        const others = dependency ? variants.flatMap(parameterNames) : needs ? namesIn(part) : [];
        checkParams(schema, others, variants, where);
      }
      const reader = textReader(part, schema, limits, {
        credentials: foreign,
        styles: (app) => parameterStyles(oapi, part, app),
      });
      if (!dependency) return reader;
      return {
        ...reader,
        keep: (exchange, value) => scopeOf(exchange).keep(dependency, part, value),
      } satisfies KeepingReader;
    }),
  );
}

export function declareInput(
  route: Route,
  context: InputContext,
): Pick<RouteRecord, 'schemas' | 'body' | 'readers'> {
  const { where, limits, settings } = context;
  const declared = PARTS.filter(
    (part) => route[part] !== undefined && !(part === 'body' && route.body === false),
  );
  const entries = declared.map((part) => [part, inputSchema(part, route[part], where)] as const);
  const schemas: RouteRecord['schemas'] = Object.fromEntries(entries);
  const readers = textReaders(schemas, context);
  warnOfInput(route, schemas, where, settings.log);

  const uploads = declareUploads(route, schemas.body?.outline('request'), context);
  if (schemas.body) {
    readers.push(
      bodyReader(schemas.body, limits, {
        ...uploads,
        styles: (type, app) => formStyles(context.oapi, type, app),
      }),
    );
  }
  return { schemas, body: bodyRules(route, schemas.body, context.oapi, where), readers };
}
