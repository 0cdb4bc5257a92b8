import type * as Upgrader from '@scalar/openapi-upgrader/2.0-to-3.0';
import { FORM_TYPE, JSON_TYPE, MULTIPART_TYPE } from '../../http/media-type.js';
import { METHODS } from '../../openapi/types.js';
import { mapValues } from '../../schema/map-schema.js';
import { isObject } from '../../startup/check-options.js';
import { loadLibrary } from '../../startup/load-library.js';
import { Faults } from './faults.js';
import { childOf, entriesOf, type Located } from './place.js';

// The library is given one operation at a time, with its references followed and its schemas and
// examples held back. So a fault stays within its operation and keeps its place, and data stays data.

type Plain = Record<string, unknown>;

const HELD = 'x-expressive-held';
/** A list's delimiter for which OpenAPI 3 has no style, or none in that part of a request. */
export const DELIMITER = 'x-delimiter';
const DELIMITERS = new Map([
  ['ssv', ' '],
  ['tsv', '\t'],
  ['pipes', '|'],
]);
const OF_PARAMETER = /^(name|in|required|style|explode|allowEmptyValue|x-delimiter)$/;
const LOCATIONS = ['path', 'query', 'header', 'body', 'formData'];

function upgrade(document: Plain): Plain {
  const library = loadLibrary<typeof Upgrader>('@scalar/openapi-upgrader/2.0-to-3.0');
  return library.upgradeFromTwoToThree({ ...document, swagger: '2.0' });
}

function upgradeOperation(operation: Plain, mediaTypes: Plain = {}): Plain {
  const { paths } = upgrade({ ...mediaTypes, paths: { '/': { post: operation } } });
  return (paths as { '/': { post: Plain } })['/'].post;
}

function typesIn(...stated: unknown[]): string[] | undefined {
  return stated.map((each) => [each ?? []].flat().map(String)).find(({ length }) => length > 0);
}

/** The library would drop a form field's constraints, so each is upgraded as a query's would be. */
function upgradeParameter({ collectionFormat, ...parameter }: Plain): Plain {
  const location = parameter.in === 'formData' ? 'query' : parameter.in;
  const given = { ...parameter, collectionFormat, in: location };
  const [own] = upgradeOperation({ parameters: [given] }).parameters as [Plain];
  const delimiter = parameter.type === 'array' && DELIMITERS.get(`${collectionFormat}`);
  return delimiter && !own.style ? { ...own, explode: false, [DELIMITER]: delimiter } : own;
}

function formOf(fields: Plain[], consumes: string[] = []): Plain {
  const own = fields.map(upgradeParameter);
  const byName = (pick: (field: Plain) => unknown): Plain =>
    Object.fromEntries(own.map((field) => [field.name, pick(field)]).filter(([, value]) => value));
  const required = Object.keys(byName((field) => field.required));
  // Any other key goes into the schema, where a misspelt keyword gets its warning.
  const properties = byName(({ schema, ...field }) => ({
    ...Object.fromEntries(Object.entries(field).filter(([key]) => !OF_PARAMETER.test(key))),
    ...Object(schema),
  }));
  const encoding = byName(
    ({ style, explode, [DELIMITER]: delimiter }) =>
      explode === false && { style, explode, [DELIMITER]: delimiter },
  );
  const media = { schema: { type: 'object', properties, required }, encoding };
  const hasFile = fields.some(({ type }) => type === 'file');
  const possible = hasFile ? [MULTIPART_TYPE] : [FORM_TYPE, MULTIPART_TYPE];
  const stated = possible.filter((type) => consumes.some((each) => each.startsWith(type)));
  const types = stated.length > 0 ? stated : possible;
  return {
    required: required.length > 0,
    content: Object.fromEntries(types.map((type) => [type, media])),
  };
}

/** Gives a Swagger 2.0 description the layout of OpenAPI 3.0. */
export class SwaggerUpgrade {
  readonly #held: Located[] = [];
  /** What cannot be read is held back as it is, for whoever imports it to report. */
  readonly #unreported = new Faults();

  constructor(private readonly resolve: (value: Located) => Located) {}

  original(located: Located): Located | undefined {
    return isObject(located.value) ? this.#held[located.value[HELD] as number] : undefined;
  }

  document(root: Located): Located {
    const { swagger, definitions, parameters, responses, consumes, produces, ...rest } =
      root.value as Plain;
    const { host, basePath, schemes, securityDefinitions, ...kept } = rest;
    const declared = this.#map(childOf(root, 'securityDefinitions'), ({ value }) => value);
    const { servers, components } = upgrade({
      host,
      basePath,
      schemes,
      securityDefinitions: declared,
    });
    const paths = this.#map(childOf(root, 'paths'), (item) =>
      this.#pathItem(item, root.value as Plain),
    );
    const schemas = this.#hold(childOf(root, 'definitions'));
    return {
      ...root,
      value: { ...kept, servers, paths, components: { ...Object(components), schemas } },
    };
  }

  #hold(located: Located): Plain | undefined {
    return (located.value ?? undefined) === undefined
      ? undefined
      : { [HELD]: this.#held.push(located) - 1 };
  }

  #object(given: Located): (Located & { value: Plain }) | undefined {
    const found = this.#unreported.attempt(() => this.resolve(given));
    return isObject(found?.value) ? { ...found, value: found.value } : undefined;
  }

  /** A map of objects, each upgraded where it can be read. */
  #map(given: Located, change: (item: Located & { value: Plain }) => unknown): unknown {
    const map = this.#object(given);
    if (!map) return this.#hold(given);
    return mapValues(map.value, (_value, key) => {
      const item = this.#object(childOf(map, key));
      return item && !key.startsWith('x-') ? change(item) : this.#hold(childOf(map, key));
    });
  }

  #pathItem(item: Located & { value: Plain }, document: Plain): Plain {
    const { parameters, ...rest } = item.value;
    return mapValues(rest, (_value, key) => {
      const operation =
        METHODS.some((method) => method === key) && this.#object(childOf(item, key));
      if (!operation) return this.#hold(childOf(item, key));
      const { consumes, produces, schemes, ...own } = operation.value;
      const lists = [item, operation].map((owner) => childOf(owner, 'parameters'));
      const types = { produces: typesIn(produces, document.produces) };
      return {
        ...own,
        ...this.#input(lists, typesIn(consumes, document.consumes)),
        responses: this.#map(childOf(operation, 'responses'), (each) =>
          this.#response(each, types),
        ),
      };
    });
  }

  #input(lists: Located[], consumes: string[] | undefined): Plain {
    const broken = lists.find(({ value }) => value && !Array.isArray(value));
    if (broken) return { parameters: this.#hold(broken) };
    const parameters: unknown[] = [];
    const named = new Map<string, Plain>();
    for (const [, given] of lists.flatMap(entriesOf)) {
      const found = this.#object(given);
      const { in: location, name } = found?.value ?? {};
      const isSound = LOCATIONS.includes(`${location}`) && (location === 'body' || name);
      if (found && isSound)
        named.set(location === 'body' ? '' : `${location} ${name}`, this.#outline(found));
      else parameters.push(this.#hold(given));
    }
    const body = named.get('');
    const fields = [...named.values()].filter((each) => each.in === 'formData');
    for (const each of named.values())
      if (each !== body && each.in !== 'formData') parameters.push(upgradeParameter(each));
    const requestBody = body
      ? upgradeOperation({ parameters: [body] }, { consumes: consumes ?? [JSON_TYPE] }).requestBody
      : fields.length > 0 && formOf(fields, consumes);
    return { parameters, ...(isObject(requestBody) && { requestBody }) };
  }

  /** A parameter, header or response with its schemas held back. */
  #outline(owner: Located & { value: Plain }): Plain {
    return mapValues(owner.value, (value, key) =>
      key === 'schema' || key === 'items' ? this.#hold(childOf(owner, key)) : value,
    );
  }

  #response(response: Located & { value: Plain }, mediaTypes: Plain): unknown {
    const written = entriesOf(childOf(response, 'examples'));
    const given = {
      ...this.#outline(response),
      headers: this.#map(childOf(response, 'headers'), (header) => this.#outline(header)),
      examples: Object.fromEntries(written.map(([type, example]) => [type, this.#hold(example)])),
    };
    const { responses } = upgradeOperation({ responses: { default: given } }, mediaTypes);
    const { content, ...own } = (responses as { default: Plain }).default;
    if (Object.keys(Object(content)).length === 0) return own;
    // An example's media type has the response's schema too, whether or not `produces` lists it.
    const schema = (given as Plain).schema;
    return {
      ...own,
      content: mapValues(Object(content), (media) => ({ schema, ...Object(media) })),
    };
  }
}
