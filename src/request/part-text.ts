import { BadRequestError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';

const REPLACEMENT = '\uFFFD';
const REPLACEMENT_BYTES = Buffer.from(REPLACEMENT);

/**
 * Checks the text that busboy decoded. It puts U+FFFD for bytes that are no UTF-8, and nothing for
 * a charset that it lacks, so the only sign of garbling is a U+FFFD that was never sent.
 */
export class PartText {
  #tail: Buffer = Buffer.alloc(0);
  #sentReplacement = false;

  /** Must see each chunk before busboy does. */
  watch(chunk: Buffer): void {
    const seam = Buffer.concat([this.#tail, chunk.subarray(0, 2)]);
    this.#sentReplacement ||= seam.includes(REPLACEMENT_BYTES) || chunk.includes(REPLACEMENT_BYTES);
    this.#tail = Buffer.concat([this.#tail, chunk.subarray(-2)]).subarray(-2);
  }

  value(text: string | undefined, field: string): string {
    if (text !== undefined && (this.#sentReplacement || !text.includes(REPLACEMENT))) return text;
    throw new BadRequestError(`The encoding of the part "${clip(field)}" is not valid UTF-8`);
  }

  /** A field's or a file's name. Browsers write a quote in it as `%22`. */
  name(text = '', field = text): string {
    return this.value(text, field).replaceAll('%22', '"');
  }
}
