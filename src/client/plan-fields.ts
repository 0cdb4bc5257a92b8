import { FORM_TYPE, isJsonType, MULTIPART_TYPE, parseContentType } from '../http/media-type.js';
import { PART_OF } from '../openapi/locations.js';
import { WILDCARD } from '../openapi/marks.js';
import type { Location, Parameter } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import { schemaOf, wholeQueryOf, type RequestBodies } from './inputs.js';
import type { FieldPlan } from './runtime/plan.js';
import {
  asSchema,
  factOf,
  fieldsOf,
  is,
  listOf,
  mayBe,
  nativeOf,
  valuesOf,
  type Schemas,
  type Variant,
} from './schemas.js';

interface Styled {
  name: string;
  style?: string | undefined;
  explode?: boolean | undefined;
  /** What Swagger 2.0 has a word for, and OpenAPI 3 has none. */
  'x-delimiter'?: unknown;
}

const DELIMITERS = new Map([
  ['spaceDelimited', '%20'],
  ['pipeDelimited', '%7C'],
]);

/** How a list or an object is written, where that is not the run-time part's default. */
function styleOf(place: Location, field: Styled, variants: Variant[]): FieldPlan | undefined {
  const isPaired = place === 'query' || place === 'cookie';
  const { style = isPaired ? 'form' : 'simple', explode = style === 'form' } = field;
  const isObject = variants.some((variant) => is(variant, 'object'));
  const isList = variants.some((variant) => is(variant, 'array'));
  const label = `${encodeURIComponent(field.name)}=`;
  const afterKey = explode ? '=' : ',';
  if (style === 'label') return { style: ['.', explode ? '.' : ',', afterKey] };
  if (style === 'matrix') {
    const before = explode && isObject ? ';' : `;${label}`;
    return { style: [before, explode ? before : ',', afterKey] };
  }
  if (!isObject && !isList) return undefined;
  const stated = field['x-delimiter'];
  const own = place === 'header' ? stated : stated && encodeURIComponent(`${stated}`);
  if (typeof own === 'string') return { style: [isPaired ? label : '', own, own] };
  if (!isPaired) return explode && isObject ? { style: ['', ',', afterKey] } : undefined;
  if (style === 'deepObject') return undefined;
  if (explode) return variants.every((one) => is(one, 'object')) ? { spread: true } : undefined;
  const delimiter = DELIMITERS.get(style) ?? ',';
  return { style: [label, delimiter, delimiter] };
}

/** Whether this toolkit reads JSON text in a field as the value that it spells, and not as text. */
function takesJson(schemas: Schemas, variants: Variant[], isOwnPart: boolean): boolean {
  const isText = (variant: Variant): boolean =>
    mayBe(variant, 'string') && !factOf(variant, nativeOf);
  const hasTextItems = (variant: Variant): boolean =>
    is(variant, 'array') &&
    schemas
      .variantsOf(asSchema(factOf(variant, (part) => listOf(part.prefixItems)[0] ?? part.items)))
      .some(isText);
  const isAmbiguous = (variant: Variant): boolean =>
    (isText(variant) && !factOf(variant, valuesOf)) || hasTextItems(variant);
  return (
    variants.some((variant) => ['object', 'array', 'null'].some((type) => is(variant, type))) &&
    (isOwnPart || !variants.some(isAmbiguous))
  );
}

/** The plan of each field that needs one, by its part and name. */
export function planFields(
  schemas: Schemas,
  parameters: Parameter<JsonSchema>[],
  body: RequestBodies['value'],
  isOurs: boolean,
): Record<string, FieldPlan> | undefined {
  function planOf(
    place: Location | 'part',
    field: Styled,
    schema: JsonSchema,
  ): FieldPlan | undefined {
    const variants = schemas.variantsOf(schema);
    const styled = place === 'part' ? undefined : styleOf(place, field, variants);
    if (styled || !isOurs || !takesJson(schemas, variants, place === 'part')) return styled;
    // Commas cannot set off items that have commas of their own.
    const isJoined = place === 'path' || place === 'header';
    const hasNested = variants.some((variant) =>
      schemas
        .variantsOf(asSchema(factOf(variant, (part) => part.items)))
        .some((item) => is(item, 'object')),
    );
    return { json: isJoined && hasNested ? 'always' : 'where text is lossy' };
  }

  const plans = new Map<string, FieldPlan | undefined>();
  for (const parameter of parameters) {
    if (parameter.in === 'query' && wholeQueryOf(parameters)) continue;
    const key = `${PART_OF[parameter.in]}.${parameter.name}`;
    const [type] = Object.keys(parameter.content ?? {});
    if (parameter[WILDCARD]) plans.set(key, { style: ['', '/', ','] });
    else if (type && isJsonType(parseContentType(type).type)) plans.set(key, { json: 'always' });
    else plans.set(key, planOf(parameter.in, parameter, schemaOf(parameter)));
  }
  if (body?.mediaType === FORM_TYPE || body?.mediaType === MULTIPART_TYPE) {
    const encodings = new Map(Object.entries(body.media.encoding ?? {}));
    const fields = schemas.variantsOf(asSchema(body.media.schema)).flat().flatMap(fieldsOf);
    for (const [name, schema] of fields) {
      const encoding: Partial<Styled> & { contentType?: string } = encodings.get(name) ?? {};
      const isStyled = encoding.style !== undefined || encoding.explode !== undefined;
      const field = { name, ...(isStyled ? encoding : { style: 'deepObject' }) };
      const isJson =
        body.mediaType === FORM_TYPE && !isStyled && isJsonType(`${encoding.contentType}`);
      const place = body.mediaType === FORM_TYPE ? 'query' : 'part';
      plans.set(`body.${name}`, isJson ? { json: 'always' } : planOf(place, field, schema));
    }
  }
  const needed = [...plans].filter(([, plan]) => plan) as [string, FieldPlan][];
  return needed.length > 0 ? Object.fromEntries(needed) : undefined;
}
