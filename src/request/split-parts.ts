import { parametersOf, readPartHead, type PartHead } from './part-head.js';
import { malformedMultipart } from './refusals.js';

const CR = 0x0d;
const DASH = 0x2d;
const MAX_HEAD_BYTES = 16 * 1024;
const NOTHING = Buffer.alloc(0);

/** Takes the bytes of one part, and throws as soon as they pass a limit. */
export interface PartSink {
  data(chunk: Buffer): void;
  end(): void;
}

/** A comma or a space in place of a semicolon, or the type again where the header was set twice. */
const SLOPPY_SEPARATOR = /, ?multipart\/form-data;?|(?<=^multipart\/form-data)[, ]+(?=\w+=)/gi;

/**
 * Cuts a multipart body into its parts as it arrives (RFC 2046). busboy cannot stand in: it turns a
 * part with no file name into text, and drops in silence one whose headers it cannot read.
 */
export class PartSplitter {
  readonly #delimiter: Buffer;
  readonly #open: (head: PartHead) => PartSink;
  #state: 'content' | 'head' | 'closed' = 'content';
  /** There is none for what comes before the first boundary. */
  #part: PartSink | undefined;
  /** Bytes whose meaning depends on the next ones. The first boundary needs no line before it. */
  #held: Buffer = Buffer.from('\r\n');

  constructor(contentType: string, open: (head: PartHead) => PartSink) {
    const boundary = parametersOf(contentType.replace(SLOPPY_SEPARATOR, ';')).get('boundary');
    if (!boundary) throw malformedMultipart('its Content-Type names no boundary');
    this.#delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1');
    this.#open = open;
  }

  write(chunk: Buffer): void {
    let rest = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    while (this.#state !== 'closed') {
      const before = this.#state;
      rest = rest.subarray(before === 'head' ? this.#readHead(rest) : this.#readContent(rest));
      if (this.#state === before) break;
    }
    this.#held = this.#state === 'closed' || rest.length === 0 ? NOTHING : Buffer.from(rest);
  }

  end(): void {
    if (this.#state !== 'closed') throw malformedMultipart('it ends before its last boundary');
  }

  /** This and the next return how many bytes they used. */
  #readContent(bytes: Buffer): number {
    const found = bytes.indexOf(this.#delimiter);
    const end = found === -1 ? this.#startOfCutDelimiter(bytes) : found;
    if (end > 0) this.#part?.data(bytes.subarray(0, end));
    if (found === -1) return end;
    this.#part?.end();
    this.#state = 'head';
    return end + this.#delimiter.length;
  }

  #readHead(bytes: Buffer): number {
    if (bytes[0] === DASH && bytes[1] === DASH) {
      this.#state = 'closed';
      return 0;
    }
    const end = bytes.subarray(0, MAX_HEAD_BYTES).indexOf('\r\n\r\n');
    if (end === -1) {
      if (bytes.length < MAX_HEAD_BYTES) return 0;
      throw malformedMultipart(`the headers of a part are longer than ${MAX_HEAD_BYTES} bytes`);
    }
    const [, lines] = /^[ \t]*(?:\r\n|$)(.*)/s.exec(bytes.toString('latin1', 0, end)) ?? [];
    if (lines === undefined) throw malformedMultipart('its boundary occurs inside a part');
    this.#part = this.#open(readPartHead(lines));
    this.#state = 'content';
    return end + 4;
  }

  /** A delimiter has one CR, at its start, so only the last CR can begin one that the chunk cut. */
  #startOfCutDelimiter(bytes: Buffer): number {
    const tail = bytes.subarray(1 - this.#delimiter.length);
    const start = tail.lastIndexOf(CR);
    const length = tail.length - start;
    const isCut = start !== -1 && tail.compare(this.#delimiter, 0, length, start) === 0;
    return isCut ? bytes.length - length : bytes.length;
  }
}
