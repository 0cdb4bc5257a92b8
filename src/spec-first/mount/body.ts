import type { Request } from 'express';
import type { Limits } from '../../context/limits.js';
import type { RouteRecord } from '../../declaration/record.js';
import { UnsupportedMediaTypeError } from '../../errors/classes.js';
import { clip } from '../../errors/validation-details.js';
import {
  covers,
  FORM_TYPE,
  isJsonType,
  JSON_TYPE,
  MULTIPART_TYPE,
  parseContentType,
} from '../../http/media-type.js';
import type { RequestBody } from '../../openapi/types.js';
import { bodyReader } from '../../request/body-reader.js';
import { hasBody, isConsumed } from '../../request/body-stream.js';
import { prepareBody } from '../../request/body.js';
import type { PartReader } from '../../request/part-readers.js';
import { styledFields, type Styled } from '../../request/styles.js';
import { alternativesOf } from '../../schema/inspect-shape.js';
import { mapValues } from '../../schema/map-schema.js';
import { FILE_SCHEMA, type JsonSchema, type Schema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { once } from '../../startup/once.js';
import type { SchemaOptions, SchemaSet } from '../check/schema-set.js';
import { MERGE_PATCH_TYPE } from './patch-defaults.js';

export interface BodySteps {
  parseBody: NonNullable<RouteRecord['parseBody']>;
  reader: PartReader;
}

function isStructured(type: string): boolean {
  return isJsonType(type) || type === FORM_TYPE || type === MULTIPART_TYPE;
}

/** 3.1 writes a file as a media type with no encoding, where 3.0 has `format: binary`. */
function markFiles(
  schema: JsonSchema,
  definitions: SchemaSet['definitions'],
  depth = 0,
): JsonSchema {
  if (!isObject(schema) || depth > 6 || schema.format === 'binary') return schema;
  const mark = (child: unknown): JsonSchema =>
    markFiles(child as JsonSchema, definitions, depth + 1);
  const { contentMediaType: type, contentEncoding } = schema;
  if (typeof type === 'string' && !isJsonType(type) && (contentEncoding ?? 'binary') === 'binary')
    return { ...schema, ...FILE_SCHEMA };
  const { $ref, ...rest } = schema;
  const target = $ref === undefined ? undefined : definitions[$ref.split('/').at(-1)!];
  if (target)
    return JSON.stringify(target).includes('"contentMediaType"')
      ? { ...mark(target), ...rest }
      : schema;
  return {
    ...schema,
    ...(schema.properties && { properties: mapValues(schema.properties, mark) }),
    ...(isObject(schema.items) && { items: mark(schema.items) }),
    ...(Array.isArray(schema.allOf) && { allOf: schema.allOf.map(mark) }),
    ...(Array.isArray(schema.anyOf) && { anyOf: schema.anyOf.map(mark) }),
    ...(Array.isArray(schema.oneOf) && { oneOf: schema.oneOf.map(mark) }),
  };
}

/** Multer has taken the files out of the body, so their absence from it is no fault. */
function excuseMulterFiles(reader: PartReader): PartReader {
  const check: PartReader['check'] = async (req) => {
    const { file, files = [] } = req as { file?: object; files?: object };
    const uploaded = [file ?? [], Object.values(files)]
      .flat(2)
      .map((each: object) => Reflect.get(each, 'fieldname'));
    const checked = await reader.check(req);
    const issues = checked.issues?.filter(({ path }) => !uploaded.includes(path[0]));
    return issues?.length === 0 ? { value: req.body } : issues ? { issues } : checked;
  };
  return { ...reader, check };
}

/** The steps for an operation's body, which can have a schema of its own for each media type. */
export function bodySteps(
  { content = {}, required }: RequestBody<JsonSchema>,
  schemas: SchemaSet,
  limits: Limits,
  isMock: boolean,
): BodySteps | undefined {
  const offered = Object.entries(content).map(([type, media]) => ({
    type: parseContentType(type).type,
    media,
  }));
  // The most specific range applies.
  offered.sort((a, b) => a.type.split('*').length - b.type.split('*').length);
  const types = offered.map(({ type }) => type);
  const parsed = types.flatMap((type) =>
    isStructured(type) ? type : covers(type, JSON_TYPE) ? JSON_TYPE : [],
  );
  const optional = required !== true;
  const stepsFor = (schema: Schema, styled: Styled[] = []): BodySteps => ({
    parseBody: prepareBody({ schema, types, raw: false }, limits),
    reader: bodyReader(schema, limits, { styles: () => styled }),
  });

  const choices = offered.map(({ type, media }) => {
    const written = media.schema ?? {};
    const of = (json: JsonSchema, options?: SchemaOptions): Schema =>
      schemas.schema(json, 'request', { optional, ...options });
    const described = once(() => stepsFor(of(written)));
    const patch = once(() => stepsFor(of(written, { defaults: false })));
    const form = once(() => stepsFor(of(written), styledFields(media.encoding)));
    const multipart = once(() => {
      const steps = stepsFor(
        of(markFiles(written, schemas.definitions), { upload: true }),
        styledFields(media.encoding),
      );
      return { ...steps, reader: excuseMulterFiles(steps.reader) };
    });
    const describesData = once(() =>
      alternativesOf(of(written).shape('request')).some(
        ({ kind }) => kind === 'object' || kind === 'array',
      ),
    );
    const unparsed = once(() =>
      stepsFor(of(describesData() ? { type: 'string' } : markFiles(written, schemas.definitions))),
    );

    function choose(req: Request, sent: string): BodySteps {
      if (sent === FORM_TYPE) return form();
      if (sent === MULTIPART_TYPE) return multipart();
      if (sent === MERGE_PATCH_TYPE) return patch();
      if (isJsonType(sent) || !hasBody(req)) return described();
      // The user's own parser, for XML say, has made data of it.
      if (isConsumed(req) && (isObject(req.body) || Array.isArray(req.body)) && describesData())
        return described();
      // Text would get past a schema that the handler relies on for the other types.
      if (!isMock && describesData() && parsed.length > 0) {
        throw new UnsupportedMediaTypeError(
          `This server has no parser for ${clip(sent)}. Send ${parsed.join(' or ')}`,
        );
      }
      return unparsed();
    }
    return { type, described, choose };
  });
  const [first] = choices;
  if (!first) return undefined;

  function select(req: Request): BodySteps {
    const { type: sent } = parseContentType(
      req.headers['content-type'] ?? (hasBody(req) ? '' : JSON_TYPE),
    );
    const choice =
      choices.find(({ type }) => type === sent) ?? choices.find(({ type }) => covers(type, sent));
    // Any of the steps refuses a type that none of them takes.
    return choice ? choice.choose(req, sent) : first!.described();
  }
  return {
    parseBody: (req) => select(req).parseBody(req),
    reader: { part: 'body', check: (req) => select(req).reader.check(req) },
  };
}
