/**
 * Code in the making. Nothing from a schema is written into it: a key, a literal or a test is passed
 * in as a constant, and fixed text is written as the numbers of its bytes.
 */
export class Source {
  readonly #constants = new Map<unknown, string>();
  readonly #functions: string[] = [];
  #names = 0;

  name(): string {
    return `n${this.#names++}`;
  }

  constant(value: unknown): string {
    if (!this.#constants.has(value)) this.#constants.set(value, this.name());
    return this.#constants.get(value)!;
  }

  /** Each function takes what a `Writer` takes. */
  define(name: string, body: string): void {
    this.#functions.push(`const ${name} = (sink, at, value) => {\n${body}\nreturn at;\n};`);
  }

  /** Code that writes this JSON, four bytes at a time. */
  text(json: string): string {
    const { length } = json;
    if (Buffer.byteLength(json) !== length) return `at = sink.json(at, ${this.constant(json)});`;
    const padded = Buffer.alloc(Math.ceil(length / 4) * 4);
    padded.write(json);
    const stores = Array.from(
      { length: padded.length / 4 },
      (_, word) => `view.setInt32(at + ${4 * word}, ${padded.readInt32LE(4 * word)}, true);`,
    );
    return `{ const view = sink.room(at + ${padded.length}); ${stores.join(' ')} at += ${length}; }`;
  }

  /** Throws where generating code is forbidden. */
  build(entry: string): unknown {
    const names = [...this.#constants.values()].join();
    const code = `'use strict';\nconst [${names}] = constants;\n${this.#functions.join('\n')}\nreturn ${entry};`;
    return new Function('constants', code)([...this.#constants.keys()]);
  }
}
