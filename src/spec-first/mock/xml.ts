import { AS_IS, chooseOption } from '../../schema/fits.js';
import { nameIn } from '../../schema/hoist.js';
import { childOf } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import { isObject } from '../../startup/check-options.js';

/** OpenAPI's XML object. `nodeType` is 3.2's word for the two flags. */
interface Hints {
  name?: string;
  prefix?: string;
  namespace?: string;
  attribute?: boolean;
  wrapped?: boolean;
  nodeType?: string;
}

function hintsOf(shape: Shape | undefined): Hints {
  return Object(shape?.rules.xml);
}

function escape(value: unknown): string {
  return `${value ?? ''}`.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function nameOf(shape: Shape | undefined, fallback: string): string {
  const { name = fallback, prefix } = hintsOf(shape);
  return `${prefix ? `${prefix}:` : ''}${name}`.replace(/[^\p{L}\d_.:-]|^(?=[\d.-])/gu, '_');
}

function element(
  given: Shape | undefined,
  value: unknown,
  fallback: string,
  isRoot = false,
): string {
  let shape = given;
  while (shape?.kind === 'union') shape = chooseOption(shape, value, AS_IS);
  const { prefix, namespace, wrapped, nodeType } = hintsOf(shape);
  const name = nameOf(shape, fallback);
  let attributes = namespace
    ? ` xmlns${prefix ? `:${escape(prefix)}` : ''}="${escape(namespace)}"`
    : '';
  let content = typeof value === 'object' ? '' : escape(value);
  if (Array.isArray(value)) {
    content = value
      .map((item, at) => element(shape && childOf(shape, at), item, fallback))
      .join('');
    if (!wrapped && nodeType !== 'element' && !isRoot) return content;
  }
  for (const [key, item] of Object.entries(isObject(value) ? value : {})) {
    const field = shape && childOf(shape, key);
    const { attribute, nodeType: type } = hintsOf(field);
    if (attribute || type === 'attribute') attributes += ` ${nameOf(field, key)}="${escape(item)}"`;
    else content += type === 'text' || type === 'cdata' ? escape(item) : element(field, item, key);
  }
  return `<${name}${attributes}>${content}</${name}>`;
}

/** A value as XML, by what its schema says of that. */
export function toXml(shape: Shape, value: unknown): string {
  const ref = shape.sources[0]?.$ref;
  return element(shape, value, ref ? nameIn(ref) : 'root', true);
}
