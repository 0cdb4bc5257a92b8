import type { Limits } from '../../context/limits.js';
import { FORM_TYPE, parseContentType } from '../../http/media-type.js';
import type { Parameter } from '../../openapi/types.js';
import { fromText } from '../../request/from-text.js';
import type { PartReader } from '../../request/part-readers.js';
import { valueReader } from '../../request/read-value.js';
import { fieldsIn } from '../../request/sent-parameters.js';
import { queryOf } from '../../request/url-encoded.js';
import { fieldsOf } from '../../schema/inspect-shape.js';
import type { Checked, JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { once } from '../../startup/once.js';
import type { SchemaSet } from '../check/schema-set.js';
import { WHOLE_QUERY } from '../load/later-fields.js';
import { parameterReader } from './parameters.js';

/** For OpenAPI 3.2's `in: querystring`. An object becomes `req.query`, and any other value its one field. */
export function wholeQueryReader(
  parameter: Parameter<JsonSchema>,
  schemas: SchemaSet,
  limits: Limits,
): PartReader {
  const { name, required, schema: written = {} } = parameter;
  const { type } = parseContentType(parameter[WHOLE_QUERY] as string);
  if (type === FORM_TYPE) {
    const schema = schemas.schema(written, 'request');
    const read = once(() =>
      valueReader(schema.shape('request'), fromText(limits, 'query'), schema.parse),
    );
    const names = once(() => new Set(fieldsOf(schema.shape('request')).keys()));
    return {
      part: 'query',
      check(req) {
        const checked = read()(fieldsIn('query', req, limits, names())) as Checked;
        return checked.issues && !required && queryOf(req.url) === '' ? { value: {} } : checked;
      },
    };
  }
  const asOneField = { name, in: 'query', required, content: { [type]: { schema: written } } };
  const reader = parameterReader('query', [asOneField as Parameter<JsonSchema>], schemas, limits)!;
  return {
    part: 'query',
    check(req) {
      const text = queryOf(req.url).replace(/[&+]/g, encodeURIComponent);
      const url = text && `/?${encodeURIComponent(name)}=${text}`;
      const checked = reader.check(Object.create(req, { url: { value: url } })) as Checked;
      const value: unknown = checked.issues
        ? undefined
        : Reflect.get(checked.value as object, name);
      return isObject(value) ? { value } : checked;
    },
  };
}
