import { isObject } from '../startup/check-options.js';
import { unescapeStep } from '../schema/hoist.js';
import { mapValues } from '../schema/map-schema.js';
import { mapDocument, type Plain } from './map-document.js';
import { operationsOf, withOperation } from './other-methods.js';
import type { Method, OpenApiDocument } from './types.js';

/** What `include` is told of an operation. A webhook's path is its name. */
export interface OperationFacts {
  method: Method;
  /** As the document has it: `/books/{id}`. */
  path: string;
  tags: readonly string[];
  operationId: string;
}

const SECTIONS = ['paths', 'webhooks'] as const;
const COMPONENT = /^#\/components\/([^/]+)\/([^/]+)/;

type Items = Record<string, Plain>;

/** All that a part of a document names: `tags/Books`, `schemas/Book`, and what those name. */
function gather(part: unknown, document: OpenApiDocument): Set<string> {
  const found = new Set<string>();
  const waiting = [part];
  const reach = (section: string, name: string): void => {
    if (!found.has(`${section}/${name}`)) waiting.push(document.components[section]?.[name]);
    found.add(`${section}/${name}`);
  };
  const follow = (ref: unknown): void => {
    const [, section, name] = COMPONENT.exec(`${ref}`) ?? [];
    if (section) reach(section, unescapeStep(name!));
  };
  for (const node of waiting) {
    if (typeof node !== 'object' || node === null) continue;
    const { $ref, discriminator, security, tags } = node as Plain;
    if (typeof $ref === 'string') follow($ref);
    if (isObject(discriminator) && isObject(discriminator.mapping)) {
      for (const to of Object.values(discriminator.mapping))
        if (typeof to === 'string') follow(to.includes('/') ? to : `#/components/schemas/${to}`);
    }
    if (Array.isArray(security))
      for (const name of security.flatMap((one) => Object.keys(one ?? {})))
        reach('securitySchemes', name);
    if (Array.isArray(tags))
      for (const tag of tags) if (typeof tag === 'string') reach('tags', tag);
    for (const child of Object.values(node)) waiting.push(child);
  }
  return found;
}

function without(object: object, isGone: (key: string) => boolean): Plain {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !isGone(key)));
}

/** A link to an operation that is left out would tell of it, and lead nowhere. */
function withoutLinksTo(ids: ReadonlySet<unknown>, document: OpenApiDocument): OpenApiDocument {
  const isDead = (link: Plain): boolean =>
    typeof link.$ref === 'string'
      ? ids.has((document.components.links?.[link.$ref.split('/').at(-1)!] as Plain)?.operationId)
      : ids.has(link.operationId);
  const prune = (owner: Plain): Plain => {
    const links = owner.links as Items | undefined;
    return links ? { ...owner, links: without(links, (name) => isDead(links[name]!)) } : owner;
  };
  return mapDocument(document, { response: prune, components: prune });
}

/** The document with only some of its operations, and without what only the others use. */
export function selectOperations(
  whole: OpenApiDocument,
  include: (operation: OperationFacts) => boolean,
): OpenApiDocument {
  const others: Plain[] = [];
  const ids = new Set<unknown>();
  function select(path: string, item: Plain): [string, Plain][] {
    const all = path.startsWith('x-') ? [] : operationsOf(item);
    const refused = all.filter(([method, { tags = [], operationId = path }]) => {
      if (include({ method: method as Method, path, tags, operationId })) return false;
      return ids.add(operationId);
    });
    if (refused.length === 0) return [[path, item]];
    others.push(item);
    if (refused.length === all.length) return [];
    return [
      [path, refused.reduce((rest, [method]) => withOperation(rest, method, undefined), item)],
    ];
  }

  const selected = { ...whole };
  for (const section of SECTIONS) {
    const entries = Object.entries((whole[section] ?? {}) as Items);
    if (whole[section])
      selected[section] = Object.fromEntries(entries.flatMap((entry) => select(...entry)));
  }
  const { components, ...rest } = withoutLinksTo(ids, selected);
  const theirs = gather(others, whole);
  const keep = (gone: ReadonlySet<string>): OpenApiDocument['components'] =>
    mapValues(components, (named, section) =>
      isObject(named) ? without(named, (name) => gone.has(`${section}/${name}`)) : named,
    ) as OpenApiDocument['components'];
  // A component that no operation uses stays, and so does whatever it needs.
  for (const needed of gather([rest, keep(theirs)], whole)) theirs.delete(needed);
  const tags = rest.tags?.filter(({ name }) => !theirs.has(`tags/${name}`));
  return { ...rest, tags, components: keep(theirs) };
}
