import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { Variant } from '../express/path-pattern.js';
import { WILDCARD } from '../openapi/marks.js';
import type { Operation, Parameter } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import { StartupError } from '../startup/startup-error.js';

export const PLACEHOLDER = /\{([^{}]+)\}/g;

export function namesIn(template: string): string[] {
  return Array.from(template.matchAll(PLACEHOLDER), ([, name]) => name!);
}

/** The same for two paths that differ only in their parameters' names. */
export function skeletonOf(template: string): string {
  return template.replace(PLACEHOLDER, '{}');
}

/** A prefix may use a name that its route uses too. Express gives it to the later parameter. */
function templateOf(variant: Variant): string {
  const taken = new Set<string>();
  return variant.reduceRight((rest, piece) => {
    if (piece.type === 'text') return piece.value.replace(/[{}?#]/g, encodeURIComponent) + rest;
    let { name } = piece;
    for (let suffix = 2; taken.has(name); suffix++) name = `${piece.name}${suffix}`;
    taken.add(name);
    return `{${name}}${rest}`;
  }, '');
}

/** `pathOverride` may be in Express's syntax too. */
export function overrideTemplate(pathOverride: string): string {
  return pathOverride.replace(/(?<=\/)[:*](\w+)/g, '{$1}');
}

/** A route's paths in OpenAPI's syntax. */
export function templatesOf({ record, variants }: MountedRoute): string[] {
  const { pathOverride } = record.oapi;
  if (pathOverride) return [overrideTemplate(pathOverride)];
  const templates = variants.map(templateOf);
  return [...new Set(templates.map((template) => template || '/'))];
}

/** An operation's parameters for one of its paths, under the names by which the document knows it. */
export function parametersFor(
  { parameters = [] }: Operation,
  route: MountedRoute,
  template: string,
  shown: string,
): Parameter<JsonSchema>[] {
  const inPath = parameters.filter((parameter) => parameter.in === 'path');
  const existing = templatesOf(route).flatMap(namesIn);
  const stray = route.record.oapi.parameters?.find(
    (given) => 'in' in given && given.in === 'path' && !existing.includes(given.name),
  );
  if (stray && route.prefixKnown) {
    const problem = `oapi describes the path parameter "${(stray as Parameter).name}", which the path lacks. Rename or remove it.`;
    throw new StartupError('ROUTE_PARAM_UNKNOWN', route.label, problem);
  }
  const names = namesIn(shown);
  const wildcards = route.variants.flat().filter((piece) => piece.type === 'wildcard');
  const placed = namesIn(template).map((name, at) => ({
    ...{ name, in: 'path' as const, required: true },
    ...inPath.find((parameter) => parameter.name === name),
    ...(wildcards.some((piece) => piece.name === name) && { [WILDCARD]: true }),
    name: names[at]!,
  }));
  return [...placed, ...parameters.filter((parameter) => parameter.in !== 'path')];
}
