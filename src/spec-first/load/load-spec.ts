import type { Info, Requirement, SecurityScheme, ServerObject, Tag } from '../../openapi/types.js';
import type { JsonSchema } from '../../schema/types.js';
import { Faults, Reach } from './faults.js';
import { ObjectImporter } from './import-objects.js';
import {
  checkReachable,
  labelOf,
  operationsIn,
  type Inherited,
  type PathItem,
  type SpecOperation,
} from './import-operations.js';
import { SchemaImporter } from './import-schemas.js';
import { childOf, IN_MEMORY, specError, type Located } from './place.js';
import { Reading } from './read-version.js';
import { Source } from './references.js';
import { spreadFaults } from './spread-faults.js';

export type { SpecOperation };

/** A description as valid 3.1, in which only schemas have references, and only to `definitions`. */
export interface Spec {
  info: Partial<Info>;
  servers: ServerObject[];
  tags: Tag[];
  schemes: Record<string, SecurityScheme>;
  definitions: Record<string, JsonSchema>;
  operations: SpecOperation[];
  webhooks: SpecOperation[];
  /** The files that it was read from, or would have been. */
  files: string[];
}

function importSpec(source: Source, faults: Faults): Spec {
  const reading = new Reading(source);
  const { root } = reading;
  const schemas = new SchemaImporter(reading, faults);
  const objects = new ObjectImporter(reading, schemas, faults);
  const section = (parent: Located, key: string): Located => {
    const child = childOf(parent, key);
    return faults.attempt(() => reading.resolve(child)) ?? { ...child, value: undefined };
  };
  const guard = new Reach();
  for (const key of Object.keys(root.value as object))
    if (!/^(x-|\$)/.test(key)) objects.checkStrayKey('document', key, root.place, guard);

  const components = section(root, 'components');
  schemas.definitions.declare(section(components, 'schemas'));
  const stated = childOf(root, 'security');
  const security = stated.value
    ? objects.read<Requirement[]>('string[]{}[]', stated, guard)
    : undefined;
  const [paths, webhooks] = [section(root, 'paths'), section(root, 'webhooks')];
  const [pathItems, webhookItems] = [paths, webhooks].map(
    (items) => objects.read<Record<string, PathItem>>('pathItem{}', items) ?? {},
  );
  const definitions = schemas.finish();

  const faultIn = spreadFaults(definitions, schemas.definitions.reaches);
  const inherited: Inherited = {
    security,
    securityFault: guard.fault,
    faultOf: (owner) => faultIn(objects.reaches.get(owner)),
  };
  const operations = operationsIn(pathItems!, paths.place, inherited).map(checkReachable);
  for (const entry of operations) if (entry.fault) faults.charge(entry.fault, labelOf(entry));
  return {
    operations,
    definitions,
    webhooks: operationsIn(webhookItems!, webhooks.place, inherited),
    info: objects.read('info', childOf(root, 'info')) ?? {},
    servers: objects.read('server[]', childOf(root, 'servers')) ?? [],
    tags: objects.read('tag[]', childOf(root, 'tags')) ?? [],
    schemes: objects.read('securityScheme{}', childOf(components, 'securitySchemes')) ?? {},
    files: [...source.files.keys()],
  };
}

/**
 * Reads a description in Swagger 2.0 or OpenAPI 3.0 to 3.2. It throws only where the file cannot be
 * read at all. Any other fault is one warning, with its place and its fix.
 */
export async function loadSpec(
  given: string | URL | object,
  warn: (message: string) => void,
): Promise<Spec> {
  const faults = new Faults();
  let spec: Spec;
  try {
    spec = importSpec(new Source(given), faults);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const file = typeof given === 'string' ? given : IN_MEMORY;
    const problem = 'it is nested too deeply. Use $ref for the inner parts.';
    throw specError({ file, pointer: '' }, problem, 'SPEC_TOO_LARGE');
  }
  for (const message of faults.warnings()) warn(message);
  return spec;
}
