import { writeIsoDate } from './iso-date.js';

/** JSON in UTF-8. Where that is all ASCII and short, it is text, which Node sends with the headers. */
export type Written = string | Buffer;

const KEPT_BYTES = 256 * 1024;
const MAX_TEXT_BYTES = 32 * 1024;
/** From here on, V8's own loop makes up for the cost of calling it. */
const LONG_STRING = 256;
const QUOTE = 0x22;
const ZERO = 0x30;

/**
 * The bytes that writers fill. Each method takes the place to write at and gives the place after,
 * so no object is made for a value, and going back to try another option costs nothing.
 */
export class Sink {
  bytes = Buffer.allocUnsafeSlow(KEPT_BYTES);
  #view = new DataView(this.bytes.buffer);
  readonly #kept = this.bytes;
  #isAscii = true;
  #isBusy = false;

  /** `stringify` writes the values of which a schema says nothing. */
  constructor(private readonly stringify: (value: unknown) => string | undefined) {}

  /**
   * Gives `undefined` if the writer does not take the value or throws, or if a getter in a value
   * that is being written has led here.
   */
  collect(before: string, write: Writer, value: unknown, after: string): Written | undefined {
    if (this.#isBusy) return undefined;
    this.#isBusy = this.#isAscii = true;
    try {
      const at = write(this, this.json(0, before), value);
      if (at < 0) return undefined;
      const end = this.json(at, after);
      if (this.#isAscii && end <= MAX_TEXT_BYTES) return this.bytes.toString('latin1', 0, end);
      const copy = Buffer.allocUnsafe(end);
      this.bytes.copy(copy, 0, 0, end);
      return copy;
    } catch {
      return undefined;
    } finally {
      this.#isBusy = false;
      if (this.bytes !== this.#kept) this.#use(this.#kept);
    }
  }

  /** Makes sure of the bytes before `end`. */
  room(end: number): DataView {
    if (end > this.bytes.length) this.#grow(end);
    return this.#view;
  }

  #grow(end: number): void {
    const larger = Buffer.allocUnsafeSlow(2 * end);
    this.bytes.copy(larger);
    this.#use(larger);
  }

  #use(bytes: Buffer<ArrayBuffer>): void {
    this.bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }

  /** Text that is JSON already. */
  json(at: number, text: string): number {
    const { length } = text;
    this.room(at + 3 * length);
    const { bytes } = this;
    let index = 0;
    if (length < 32) {
      for (let code; index < length && (code = text.charCodeAt(index)) < 0x80; index++)
        bytes[at + index] = code;
    }
    const count = index === length ? length : bytes.write(text, at);
    if (count !== length) this.#isAscii = false;
    return at + count;
  }

  string(at: number, text: string): number {
    const { length } = text;
    if (length > LONG_STRING) return this.json(at, JSON.stringify(text));
    this.room(at + 3 * length + 2);
    const { bytes } = this;
    let end = at;
    bytes[end++] = QUOTE;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x20 && code < 0x80 && code !== QUOTE && code !== 0x5c) bytes[end++] = code;
      // An escape, or half of a surrogate pair.
      else if (code < 0x80 || code >> 11 === 0x1b) return this.json(at, JSON.stringify(text));
      else end = this.#wide(end, code);
    }
    bytes[end] = QUOTE;
    return end + 1;
  }

  #wide(at: number, code: number): number {
    const { bytes } = this;
    this.#isAscii = false;
    if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6);
    } else {
      bytes[at++] = 0xe0 | (code >> 12);
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
    }
    bytes[at] = 0x80 | (code & 0x3f);
    return at + 1;
  }

  /** For a finite number. Counts and prices are written without making text of them. */
  number(at: number, value: number): number {
    if (!(value >= 0 && value < 2 ** 31)) return this.json(at, `${value}`);
    this.room(at + 13);
    const whole = value | 0;
    if (whole === value) return this.#digits(at, whole);
    // With so few digits, a decimal that gives the number is also the shortest that does.
    const hundredths = Math.round(value * 100);
    if (hundredths / 100 !== value) return this.json(at, `${value}`);
    const { bytes } = this;
    const fraction = (hundredths - whole * 100) | 0;
    let end = this.#digits(at, whole);
    bytes[end++] = 0x2e;
    bytes[end++] = ZERO + ((fraction / 10) | 0);
    if (fraction % 10 !== 0) bytes[end++] = ZERO + (fraction % 10);
    return end;
  }

  #digits(at: number, value: number): number {
    const { bytes } = this;
    let end = at + 1;
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) end++;
    for (let place = end, rest = value; place > at; rest = (rest / 10) | 0)
      bytes[--place] = ZERO + (rest % 10);
    return end;
  }

  date(at: number, date: Date): number {
    return writeIsoDate(this.room(at + 26), at, date.getTime()) ?? this.string(at, date.toJSON());
  }

  /** Gives -1 for a value that JSON would leave out, or whose own `toJSON` may ask for its key. */
  any(at: number, value: unknown): number {
    if (typeof value === 'string') return this.string(at, value);
    const hasToJson = (value as { toJSON?: unknown } | null | undefined)?.toJSON !== undefined;
    const text = hasToJson ? undefined : this.stringify(value);
    return text === undefined ? -1 : this.json(at, text);
  }
}

/** Checks, strips and writes a value. Gives -1, having proved nothing, for one that it does not take. */
export type Writer = (sink: Sink, at: number, value: unknown) => number;
