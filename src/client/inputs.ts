import {
  FORM_TYPE,
  isJsonType,
  JSON_TYPE,
  MULTIPART_TYPE,
  parseContentType,
} from '../http/media-type.js';
import { PART_OF } from '../openapi/locations.js';
import type { MediaType, Parameter } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import type { ApiOperation } from './api.js';
import { asSchema, is, isFile, type Schemas } from './schemas.js';

export interface RequestBodies {
  required: boolean;
  /** How anything but a whole file is sent. */
  value: { kind: 'data' | 'text'; mediaType: string; media: MediaType<JsonSchema> } | undefined;
  /** The media types in which a whole file is taken. */
  fileTypes: string[];
}

export function schemaOf({ schema, content = {} }: Parameter<JsonSchema>): JsonSchema {
  return asSchema(schema ?? Object.values(content)[0]?.schema ?? { type: 'string' });
}

/** An operation's parameters, with those that its path has and it does not list. */
export function parametersOf({ path, operation }: ApiOperation): Parameter<JsonSchema>[] {
  const { parameters = [] } = operation;
  const names = new Set(Array.from(path.matchAll(/{(.+?)}/g), ([, name]) => name!));
  const inPath = [...names].map((name) => ({
    ...parameters.find((given) => given.in === 'path' && given.name === name),
    ...{ name, in: 'path' as const, required: true },
  }));
  return [...inPath, ...parameters.filter((given) => given.in !== 'path' && given.in in PART_OF)];
}

/** A query of any names is documented as one object that is spread over it, and is passed as that. */
export function wholeQueryOf(parameters: Parameter<JsonSchema>[]): JsonSchema | undefined {
  const [only, ...others] = parameters.filter((parameter) => parameter.in === 'query');
  const isWhole = only?.name === 'query' && only.style === 'form' && only.explode;
  return isWhole && others.length === 0 && only.schema?.type !== 'array' ? only.schema : undefined;
}

/** Of the media types that an operation takes, those that the client sends. */
export function bodiesOf(
  schemas: Schemas,
  holdsFile: (schema: JsonSchema) => boolean,
  { operation: { requestBody } }: ApiOperation,
): RequestBodies | undefined {
  const offered = Object.entries(requestBody?.content ?? {}).map(([mediaType, media]) => {
    const schema = asSchema(media.schema);
    const variants = schemas.variantsOf(schema);
    const essence = parseContentType(mediaType).type;
    const isData = variants.some((variant) => is(variant, 'object') || is(variant, 'array'));
    const isWholeFile = variants.every((variant) => variant.some(isFile));
    return { mediaType, media, schema, essence, isData, isWholeFile };
  });
  if (offered.length === 0) return undefined;
  const values = offered.filter(({ isWholeFile }) => !isWholeFile);
  const multipart = values.find(({ essence }) => essence === MULTIPART_TYPE);
  const data =
    (multipart && holdsFile(multipart.schema) ? multipart : undefined) ??
    values.find(({ essence }) => essence === JSON_TYPE) ??
    values.find(({ essence, isData }) => isJsonType(essence) || (essence === '*/*' && isData)) ??
    values.find(({ essence }) => essence === FORM_TYPE) ??
    multipart;
  const text = values.find(({ essence }) => /^text\/|xml$/.test(essence));
  const chosen = data ?? text;
  const fallback = data ? JSON_TYPE : 'text/plain';
  return {
    required: requestBody!.required === true,
    value: chosen && {
      kind: data ? 'data' : 'text',
      media: chosen.media,
      mediaType: chosen.essence.includes('*') ? fallback : data ? chosen.essence : chosen.mediaType,
    },
    fileTypes: offered.filter((one) => one.isWholeFile || !chosen).map(({ essence }) => essence),
  };
}
