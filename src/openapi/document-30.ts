import { isDeepStrictEqual } from 'node:util';
import { followPointer } from '../schema/hoist.js';
import { mapSchema, mapValues } from '../schema/map-schema.js';
import type { JsonSchema } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';
import { mapDocument, type Plain } from './map-document.js';
import { FROM_31 } from './marks.js';
import { needsUnicode, NULL_30, toSchema30 } from './schema-30.js';
import type { OpenApiDocument, Requirement } from './types.js';

/** The keywords that refuse values, and that 3.0 lacks. */
const LOST_RULE =
  /^(prefixItems|patternProperties|propertyNames|contains|if|dependent\w+|unevaluated\w+)$/;

/** Moves some fields into the `x-` key. `standIns` take their places. */
function setAside(object: Plain, fields: readonly string[], standIns: Plain = {}): Plain {
  const entries = Object.entries(object);
  const aside = entries.filter(([key]) => fields.includes(key));
  if (aside.length === 0) return object;
  const kept = entries.filter(([key]) => !fields.includes(key));
  return { ...Object.fromEntries(kept), ...standIns, [FROM_31]: Object.fromEntries(aside) };
}

function isWidenedIn(document: OpenApiDocument): (schema: unknown) => boolean {
  const known = new Map<unknown, boolean>();
  return (root) => {
    const reached = new Set([root]);
    let found = false;
    for (const schema of reached) {
      if ((found ||= known.get(schema) === true)) break;
      if (known.has(schema)) continue;
      mapSchema(schema as JsonSchema, (node) => {
        if (node.$ref) reached.add(followPointer(document, node.$ref));
        found ||=
          needsUnicode(node.pattern) ||
          Object.keys(node).some((keyword) => LOST_RULE.test(keyword));
        return node;
      });
    }
    for (const schema of found ? [root] : reached) known.set(schema, found);
    return found;
  };
}

export function toDocument30(document: OpenApiDocument): OpenApiDocument {
  const isWidened = isWidenedIn(document);
  const schemes = document.components.securitySchemes ?? {};

  /** Only OAuth 2 and OpenID may list scopes. */
  function withoutRoles(owner: Plain): Plain {
    const security = (owner.security as Requirement[] | undefined)?.map((requirement) =>
      mapValues(requirement, (scopes, name) =>
        /^(oauth2|openIdConnect)$/.test(`${schemes[name]?.type}`) ? scopes : [],
      ),
    );
    if (isDeepStrictEqual(security, owner.security)) return owner;
    return setAside(owner, ['security'], { security });
  }

  // 3.0 has no `components.pathItems`, so each is written where it is used.
  const inlining = new Set<string>();
  function inlinePathItem(ref: string): unknown {
    if (inlining.has(ref)) return {};
    inlining.add(ref);
    const item = mapDocument(followPointer(document, ref), changes, 'pathItem');
    inlining.delete(ref);
    return item;
  }

  const changes = {
    schema: (schema: unknown) => toSchema30(schema, isWidened),
    reference: ({ $ref }: Plain) =>
      `${$ref}`.startsWith('#/components/pathItems/') ? inlinePathItem(`${$ref}`) : { $ref },
    info: (info: Plain) => setAside(info, ['summary']),
    license: (license: Plain) => setAside(license, ['identifier']),
    components: ({ pathItems, ...sections }: Plain) => sections,
    securityScheme: (scheme: Plain) =>
      scheme.type === 'mutualTLS'
        ? setAside(scheme, ['type'], { type: 'http', scheme: 'mutual' })
        : scheme,
    operation: (operation: Plain) => ({
      ...withoutRoles(operation),
      responses: operation.responses ?? { default: { description: 'Response' } },
    }),
    document: ({ webhooks, jsonSchemaDialect, ...rest }: Plain) => ({
      ...withoutRoles(rest),
      openapi: '3.0.3',
      ...(webhooks !== undefined && { 'x-webhooks': webhooks }),
    }),
  };
  return mapDocument(document, changes);
}

function takeBack({ [FROM_31]: aside, ...object }: Plain): Plain {
  return isObject(aside) ? { ...object, ...aside } : object;
}

function restoreSchema(node: JsonSchema): JsonSchema {
  const { type, nullable, enum: values, ...rest } = node;
  const isNull = isDeepStrictEqual({ type, nullable, enum: values }, NULL_30);
  return takeBack(isNull ? { ...rest, type: 'null' } : node);
}

/** Puts back what `toDocument30` set aside. What 3.0 can say stays in its words. */
export function restoreDocument30(document: Plain): Plain {
  const { 'x-webhooks': webhooks, ...rest } = document;
  return mapDocument(isObject(webhooks) ? { webhooks, ...rest } : document, {
    schema: (schema) => mapSchema(schema, restoreSchema),
    info: takeBack,
    license: takeBack,
    operation: takeBack,
    document: takeBack,
    securityScheme(given) {
      const { scheme, ...restored } = takeBack(given);
      return FROM_31 in given ? restored : given;
    },
  });
}
