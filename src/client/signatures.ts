import { PART_OF, RESERVED_HEADERS } from '../openapi/locations.js';
import type { Parameter } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import type { ApiOperation } from './api.js';
import type { Events } from './events.js';
import type { FailureTypes } from './failure-types.js';
import { parametersOf, schemaOf, wholeQueryOf } from './inputs.js';
import type { NamedTypes } from './named-types.js';
import type { Planned } from './planner.js';
import { isOurs, type Replies, type Success } from './replies.js';
import type { ApiPlan } from './runtime/plan.js';
import { block, comment, indent, memberName, quote } from './source-text.js';
import { docOf, textOf, unionOf, type Union } from './type-text.js';

/** Writes the methods of a client's interface. */
export class Signatures {
  readonly #types: NamedTypes;
  readonly #failures: FailureTypes;
  readonly #credentials: Set<string>;

  constructor(types: NamedTypes, failures: FailureTypes, { schemes }: ApiPlan) {
    this.#types = types;
    this.#failures = failures;
    this.#credentials = new Set(Object.values(schemes).map(([part, name]) => `${part} ${name}`));
  }

  method(id: string, entry: ApiOperation, planned: Planned): string {
    const { summary, description, deprecated } = entry.operation;
    const { replies } = planned;
    const doc = comment(
      [summary, description, `\`${planned.plan.method} ${entry.path}\``],
      deprecated ? ['@deprecated'] : [],
    );
    const data = unionOf(replies.successes.map((one) => this.#data(one, entry, replies)));
    const meta = unionOf(replies.successes.map((success) => this.#meta(success)));
    const given = [
      replies.successes.length > 0 ? data : ['unknown'],
      this.#failures.of(replies),
      ...(meta.some((member) => member !== 'undefined') ? [meta] : []),
    ].map((type) =>
      textOf(type).length > 90 && type.length > 1 ? `| ${type.join('\n| ')}` : textOf(type),
    );
    const line = `Result<${given.join(', ')}>`;
    const result =
      line.length > 80 || line.includes('\n')
        ? `\n${indent(`Result<\n${indent(given.join(',\n'))}\n>`)}\n`
        : line;
    const parameters = indent(`${this.#input(entry, planned)},\noptions?: CallOptions,`);
    return `${doc}${memberName(id)}(\n${parameters}\n): Promise<${result}>;`;
  }

  #isRequired(parameter: Parameter<JsonSchema>): boolean {
    const { name, in: place, required } = parameter;
    if (place === 'path') return true;
    // A browser sends cookies by itself.
    if (place === 'cookie') return false;
    if (place === 'header' && RESERVED_HEADERS.includes(name.toLowerCase())) return false;
    const isCredential = this.#credentials.has(`${PART_OF[place]} ${name}`);
    return required === true && !isCredential && !('default' in schemaOf(parameter));
  }

  #input(entry: ApiOperation, { bodies }: Planned): string {
    const typeOf = (schema: JsonSchema): Union => this.#types.of(schema, 'request');
    const parameters = parametersOf(entry);
    const parts = Object.entries(PART_OF).flatMap(([place, part]) => {
      const own = parameters.filter((parameter) => parameter.in === place);
      const whole = wholeQueryOf(own);
      const members = own.map((parameter) => {
        const { name, description, deprecated } = parameter;
        const schema = schemaOf(parameter);
        const doc = docOf({ ...schema, ...(description && { description }), deprecated });
        const mark = this.#isRequired(parameter) ? '' : '?';
        return `${doc}${memberName(name)}${mark}: ${textOf(typeOf(schema))};`;
      });
      const type = whole ? textOf(typeOf(whole)) : block(members);
      const required = own.some((parameter) => this.#isRequired(parameter));
      return own.length > 0 ? { head: part as string, type, required } : [];
    });
    if (bodies) {
      const { value, fileTypes, required } = bodies;
      const type = unionOf([
        value?.kind === 'data' ? typeOf(value.media.schema ?? {}) : value ? ['string'] : [],
        fileTypes.length > 0 ? ['Blob'] : [],
      ]);
      const doc = comment([entry.operation.requestBody!.description]);
      parts.push({ head: `${doc}body`, type: textOf(type), required });
    }
    if (parts.length === 0) return 'input?: NoInput';
    const members = parts.map(
      ({ head, type, required }) => `${head}${required ? '' : '?'}: ${type};`,
    );
    return `input${parts.some(({ required }) => required) ? '' : '?'}: ${block(members)}`;
  }

  #events({ bare, kinds }: Events): Union {
    const members = kinds.map(({ name, json }) => {
      const data = json ? this.#types.of(json, 'response') : ['string'];
      const event = name === '' ? 'string' : quote(name);
      if (bare) return data;
      return [block([`event: ${event};`, `data: ${textOf(data)};`, 'id: string | undefined;'])];
    });
    return [`AsyncIterable<${textOf(unionOf(members))}>`];
  }

  #data(success: Success, { method }: ApiOperation, replies: Replies): Union {
    const { status, bodies, result, events } = success;
    // Many a file leaves out the content of a response that has some.
    const isEmpty = /^20[45]$/.test(status) || method === 'head' || isOurs(replies);
    if (bodies.length === 0) return [isEmpty ? 'undefined' : 'unknown'];
    const kinds = new Set(bodies.map(({ kind }) => kind));
    return unionOf([
      result ? this.#types.of(result, 'response') : [],
      events ? this.#events(events) : [],
      kinds.has('text') ? ['string'] : [],
      kinds.has('blob') ? ['Blob'] : [],
      // Among several kinds, the media type decides, and a file may be of a text type.
      kinds.size > 1 && bodies.some(({ mediaType }) => /^text\/(?!event)/.test(mediaType))
        ? ['string']
        : [],
    ]);
  }

  #meta({ envelope, meta, metaHeaders }: Success): Union {
    if (meta) return this.#types.of(meta, 'response');
    if (envelope?.meta) return ['AnyMeta'];
    if (!metaHeaders) return ['undefined'];
    const members = Object.keys(metaHeaders).map((field) => {
      const type = /^(next|prev)Page$/.test(field) ? 'number | null' : 'number';
      return `${memberName(field)}: ${field === 'truncated' ? 'boolean | null' : type};`;
    });
    return [block([...members, 'hasNextPage: boolean;', 'hasPrevPage: boolean;'])];
  }
}
