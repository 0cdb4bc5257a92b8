import { declareType, type NamedTypes } from './named-types.js';
import type { Failure, Replies } from './replies.js';
import { comment, quote, typeName, type Names } from './source-text.js';
import { textOf, unionOf, type Union } from './type-text.js';

const EXACT = /^\d+$/;

function failureType(status: string, code: string, details: Union): string {
  if (details[0] !== 'unknown') return `Failure<${status}, ${code}, ${textOf(details)}>`;
  if (code !== 'undefined') return `Failure<${status}, ${code}>`;
  return status === 'number' ? 'Failure' : `Failure<${status}>`;
}

/** The type of each operation's `error`. A failure with a code gets a name, as `NotFoundFailure`. */
export class FailureTypes {
  readonly #types: NamedTypes;
  readonly #names: Names;
  readonly #named = new Map<string, string>();
  readonly #coded: Map<Replies, Union>;
  readonly #common: { name: string; members: Union } | undefined;

  constructor(types: NamedTypes, names: Names, all: readonly Replies[]) {
    this.#types = types;
    this.#names = names;
    this.#coded = new Map(
      all.map((replies) => [replies, replies.failures.flatMap((one) => this.#name(one))]),
    );
    const [first = [], ...others] = this.#coded.values();
    const members = first.filter((name) => others.every((coded) => coded.includes(name)));
    this.#common = members.length > 1 ? { name: names.take('CommonFailure'), members } : undefined;
  }

  of(replies: Replies): Union {
    const common = this.#common;
    const coded = this.#coded.get(replies)!.filter((name) => !common?.members.includes(name));
    return [...coded, ...(common ? [common.name] : []), ...this.#uncoded(replies.failures)];
  }

  declarations(): string {
    const named = [...this.#named].map(([type, name]) => declareType(name, [type]));
    if (!this.#common) return named.join('\n');
    const doc = comment(['What every operation can answer.']);
    return [...named, '', doc + declareType(this.#common.name, this.#common.members)].join('\n');
  }

  #name({ status, codes }: Failure): Union {
    return [...codes].map(([code, schema]) => {
      const details = this.#types.of(schema, 'response');
      const type = failureType(EXACT.test(status) ? status : 'number', quote(code), details);
      const stem = typeName(code === code.toUpperCase() ? code.toLowerCase() : code);
      if (!this.#named.has(type))
        this.#named.set(type, this.#names.take(`${stem.replace(/Error$/, '')}Failure`));
      return this.#named.get(type)!;
    });
  }

  #uncoded(failures: readonly Failure[]): Union {
    const described = failures
      .map(({ status, plain, bodies }) => ({
        status,
        details: bodies.every(({ kind }) => kind === 'json')
          ? unionOf(plain.map((schema) => this.#types.of(schema, 'response')))
          : ['unknown'],
      }))
      .filter(({ details }) => details.length > 0 && details[0] !== 'unknown');
    const exact = described.filter(({ status }) => EXACT.test(status));
    const ranges = described.filter(({ status }) => !EXACT.test(status));
    // Whatever the document says of all other statuses, a proxy may answer with a page.
    const others = ranges.some(({ status }) => status === 'default')
      ? unionOf([...ranges.map(({ details }) => details), ['string']])
      : ['unknown'];
    const statuses = exact.map(({ status }) => status);
    const rest = exact.length > 0 ? `OtherStatus<${textOf(statuses)}>` : 'number';
    return [
      ...exact.map(({ status, details }) => failureType(status, 'undefined', details)),
      failureType(rest, 'undefined', others),
    ];
  }
}
