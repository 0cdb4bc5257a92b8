import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { ErrorNote } from '../express/layers.js';
import { JSON_TYPE } from '../http/media-type.js';
import type { Operation, ResponseObject } from '../openapi/types.js';
import type { Envelope } from '../response/envelope.js';
import { toJsonText } from '../response/json-text.js';
import type { JsonSchema } from '../schema/types.js';
import { http } from '../startup/node-http.js';
import type { Components } from './components.js';
import { detailsOf, failuresOf } from './describe-errors.js';
import { isReproducible, narrowFailure } from './failure-schemas.js';

type Response = ResponseObject<JsonSchema>;

interface Use {
  responses: Operation['responses'];
  status: string;
  /** The response as it was derived, before anything was written over it. */
  derived: Response;
  isImported: boolean;
}

/** Describes the failures of a document's routes, and writes each response once. */
export class Failures {
  readonly #components: Components;
  readonly #described = new Map<string, Response>();
  readonly #numbers = new Map<unknown, number>();
  readonly #uses: Use[] = [];

  constructor(components: Components) {
    this.#components = components;
  }

  /** The schema that any failure in an envelope fits. */
  general(envelope: Envelope): JsonSchema {
    const name = envelope.failureType?.includes('problem') ? 'Problem' : 'ErrorResponse';
    return this.#components.share(name, envelope.failureSchema());
  }

  /** The failure responses of a route, by status. */
  of(route: MountedRoute): Record<string, Response> {
    return Object.fromEntries(
      [...failuresOf(route)].map(([status, notes]) => [status, this.#cached(route, notes)]),
    );
  }

  /** Notes an operation that is in the document, for `finish` to change. */
  track({ responses }: Operation, route: MountedRoute): void {
    for (const [status, notes] of failuresOf(route)) {
      if (!responses?.[status] || '$ref' in responses[status]) continue;
      this.#uses.push({
        responses,
        status: `${status}`,
        derived: this.#cached(route, notes),
        isImported: route.record.imported !== undefined,
      });
    }
  }

  /**
   * Puts references in the operations, and returns `components.responses`, which starts as `given`.
   * A response that a file or one route has changed stays where it is. Call it once the schemas
   * have their final names.
   */
  finish(given: Record<string, unknown> = {}): Record<string, unknown> {
    const byText = new Map<string, Use[]>();
    for (const use of this.#uses) {
      const text = toJsonText(use.responses[use.status])!;
      if (!byText.has(text)) byText.set(text, []);
      byText.get(text)!.push(use);
    }
    const isDerived = (text: string, { derived }: Use): boolean => text === toJsonText(derived);
    const shared = [...byText]
      .filter(([text, [use, other]]) => isDerived(text, use!) || (other && !use!.isImported))
      .sort(([a, many], [b, more]) => more.length - many.length || (a < b ? -1 : 1));

    const named = new Map(Object.entries(given));
    const counts = new Map<string, number>();
    // References are a quarter of a document, so names are short: the status, and then `400-2`.
    const nextName = (status: string): string => {
      const count = (counts.get(status) ?? 0) + 1;
      const name = count === 1 ? status : `${status}-${count}`;
      counts.set(status, count);
      return named.has(name) ? nextName(status) : name;
    };
    for (const [text, uses] of shared) {
      const name = nextName(uses[0]!.status);
      named.set(name, JSON.parse(text));
      for (const { responses, status } of uses)
        responses[status] = { $ref: `#/components/responses/${name}` } as Response;
    }
    return Object.fromEntries([...named].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  #numberOf(object: unknown): number {
    if (!this.#numbers.has(object)) this.#numbers.set(object, this.#numbers.size);
    return this.#numbers.get(object)!;
  }

  #cached({ record: { envelope }, label }: MountedRoute, notes: readonly ErrorNote[]): Response {
    const key = JSON.stringify([
      this.#numberOf(envelope),
      notes.map((note) => [
        note.httpStatusCode,
        note.errorCode,
        note.message,
        this.#numberOf(note.details),
      ]),
    ]);
    if (!this.#described.has(key)) this.#described.set(key, this.#describe(envelope, notes, label));
    return this.#described.get(key)!;
  }

  /** The general failure stands last, since a handler or a mapper may answer with any code. */
  #describe(envelope: Envelope, notes: readonly ErrorNote[], where: string): Response {
    const status = notes[0]!.httpStatusCode;
    const general = this.general(envelope);
    const known = notes.map((note) => {
      const { errorCode: code, message } = note;
      const { schema, ...sample } = detailsOf(note, this.#components, where);
      const failure = { status, code, message, ...sample };
      return { failure, schema: narrowFailure(envelope, general, failure, schema) };
    });
    const anyOf = known.flatMap(({ schema }) => schema ?? []);
    const examples = isReproducible(envelope)
      ? known.map(({ failure }) => [failure.code, { value: envelope.failure(failure) }])
      : undefined;
    const codes = notes.map(({ errorCode }) => `\`${errorCode}\``).join(', ');
    return {
      description: `${http.STATUS_CODES[status] ?? 'Error'}: ${codes}`,
      content: {
        [envelope.failureType ?? JSON_TYPE]: {
          schema: anyOf.length > 0 ? { anyOf: [...anyOf, general] } : general,
          examples: examples && Object.fromEntries(examples),
        },
      },
    };
  }
}
