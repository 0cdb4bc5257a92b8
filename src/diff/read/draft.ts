import { ENVELOPE } from '../../openapi/marks.js';
import type { Written } from '../types.js';
import { within } from './definitions.js';
import {
  KINDS,
  type Field,
  type Fields,
  type Form,
  type Items,
  type Kind,
  type Opaque,
} from './form.js';
import { matches, rulesOf } from './rules.js';
import type { Shape, Shapes } from './shape.js';
import type { Term } from './terms.js';
import { asWritten, entriesIn, keywordsOf, listIn, stated } from './written.js';

const COMBINING = new Set(['$ref', 'allOf', 'anyOf', 'oneOf', 'discriminator']);

/** What is left unevaluated, unless another keyword takes all that is not listed. */
function restOf(parts: readonly Written[], keyword: string, unevaluated: string): unknown[] {
  const rest = stated(parts, keyword);
  return rest.length > 0 ? rest : stated(parts, unevaluated);
}

function itemsOf(parts: readonly Written[], shapes: Shapes): Items {
  const prefixes = parts.map((part) => listIn(part, 'prefixItems'));
  const length = Math.max(0, ...prefixes.map((prefix) => prefix.length));
  return {
    prefix: Array.from({ length }, (_, at) =>
      shapes.of(...parts.map((part, index) => prefixes[index]![at] ?? part.items)),
    ),
    rest: shapes.of(...restOf(parts, 'items', 'unevaluatedItems')),
    unique: stated(parts, 'uniqueItems').includes(true),
  };
}

function fieldsOf(parts: readonly Written[], shapes: Shapes): Fields {
  const { definitions } = shapes;
  const owners = parts.map((part) => ({
    home: definitions.homeOf(part),
    listed: new Map(entriesIn(part, 'properties')),
    patterned: new Map(entriesIn(part, 'patternProperties')),
    required: new Set(part.required as string[] | undefined),
    rest: part.additionalProperties,
  }));
  const rest = shapes.of(...restOf(parts, 'additionalProperties', 'unevaluatedProperties'));

  function shapeOf(name: string): Shape {
    const own = owners.map(({ listed, patterned }) => [
      ...(listed.has(name) ? [listed.get(name)] : []),
      ...[...patterned].filter(([pattern]) => matches(pattern, name)).map(([, schema]) => schema),
    ]);
    if (own.every((schemas) => schemas.length === 0)) return rest;
    return shapes.of(
      ...own.flatMap((schemas, at) => (schemas.length ? schemas : owners[at]!.rest)),
    );
  }

  function fieldOf(name: string): [string, Field] {
    const lister = owners.find(({ listed }) => listed.has(name));
    const requirer = owners.find(({ required }) => required.has(name));
    const field = {
      shape: shapeOf(name),
      required: requirer !== undefined,
      listed: lister !== undefined,
      home: within((lister ?? requirer)!.home, name),
      requiredAt: within(requirer?.home, name),
    };
    return [name, field];
  }

  const names = new Set(owners.flatMap(({ listed, required }) => [...listed.keys(), ...required]));
  const patterns = owners.flatMap(({ patterned }) => [...patterned.keys()]);
  return {
    named: new Map([...names].map(fieldOf)),
    patterned: new Map(
      patterns.map((pattern) => [
        pattern,
        shapes.of(...owners.map((owner) => owner.patterned.get(pattern) ?? owner.rest)),
      ]),
    ),
    rest,
    names: shapes.of(shapes.text, ...stated(parts, 'propertyNames')),
    needs: parts
      .flatMap((part) => entriesIn(part, 'dependentRequired'))
      .flatMap(([name, others]) =>
        (others as string[]).map((other): [string, string] => [name, other]),
      ),
    isEnvelope: stated(parts, ENVELOPE).some((mark) => asWritten(mark).result !== undefined),
    shapeOf,
  };
}

function opaqueOf(part: Written, kind: Kind, shapes: Shapes): Opaque[] {
  const rule = (keyword: string, data: string, ...schemas: unknown[]): Opaque[] =>
    schemas[0] === undefined
      ? []
      : [{ keyword, data, shapes: schemas.map((schema) => shapes.of(schema)), ordered: true }];
  return [
    rule('not', '', part.not),
    rule('if', '', part.if, part.then, part.else),
    kind === 'array'
      ? rule('contains', `${part.minContains ?? 1} ${part.maxContains}`, part.contains)
      : [],
    kind === 'object'
      ? entriesIn(part, 'dependentSchemas').flatMap((entry) => rule('dependentSchemas', ...entry))
      : [],
  ].flat();
}

/** The forms of one way through a schema. It looks into no field or item, so recursion is no matter. */
export function draftForms({ parts: all, picks, pins, closed }: Term, shapes: Shapes): Form[] {
  const parts = [...all].filter((part) => keywordsOf(part).some((key) => !COMBINING.has(key)));
  if (stated(parts, 'not').some((schema) => keywordsOf(asWritten(schema)).length === 0)) return [];
  const home = parts.length === 1 ? shapes.definitions.homeOf(parts[0]) : undefined;
  const unions = closed.map(({ keyword, branches }) => shapes.union(keyword, branches));
  return KINDS.flatMap((kind) => {
    const rules = rulesOf(parts, kind);
    if (!rules) return [];
    const opaque = [...parts.flatMap((part) => opaqueOf(part, kind, shapes)), ...unions];
    const form: Form = { ...rules, kind, home, picks, pins, opaque };
    if (kind === 'array') form.items = itemsOf(parts, shapes);
    if (kind === 'object') form.fields = fieldsOf(parts, shapes);
    if (kind === 'string') form.content = shapes.of(...stated(parts, 'contentSchema'));
    return form;
  });
}
