import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';

/** Ajv knows `nullable`. Only 3.0's flags on bounds need another spelling. */
function withNumericBounds(_key, node) {
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ]) {
    if (node?.[flag] === true) node[flag] = node[bound];
  }
  return node;
}

/** Judges values by the schemas of a 3.0 document. */
export function faultsBy30(document) {
  const ajv = (addFormats as any)(new Ajv({ strict: false, allErrors: true, logger: false }));
  const compiled = new Map();
  return (schema, value) => {
    const key = JSON.stringify(schema);
    if (!compiled.has(key)) {
      const text = JSON.stringify({ allOf: [schema], components: document.components });
      compiled.set(key, ajv.compile(JSON.parse(text, withNumericBounds)));
    }
    const validate = compiled.get(key);
    return validate(value) ? [] : validate.errors;
  };
}
