import { isAscii, isUtf8 } from 'node:buffer';
import type { ApiError } from '../errors/api-error.js';
import { BadRequestError, UnsupportedMediaTypeError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';

const UTF8 = /^(utf-8|us-ascii)$/;

export function isUnicode(charset: string): boolean {
  return UTF8.test(charset) || /^utf-16(le|be)?$/.test(charset);
}

function decoderFor(charset: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    return undefined;
  }
}

export function isKnownCharset(charset: string): boolean {
  return isUnicode(charset) || decoderFor(charset) !== undefined;
}

/** True of ASCII under nearly every label, but a few give its bytes other meanings. */
export function isSameInUtf8(bytes: Buffer, charset: string): boolean {
  return isAscii(bytes) && new TextDecoder(charset).decode(bytes) === bytes.toString();
}

export function unsupportedCharset(charset: string): ApiError {
  return new UnsupportedMediaTypeError(
    `The charset "${clip(charset)}" is not supported. Send UTF-8`,
  );
}

/** A byte-order mark outranks the label, as it does in browsers. */
function encodingOf(bytes: Buffer, charset: string | undefined): string {
  if (charset !== undefined && !isUnicode(charset)) return charset;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (charset === undefined || UTF8.test(charset)) return 'utf-8';
  return charset === 'utf-16' && bytes[0] === 0 ? 'utf-16be' : charset;
}

/** Text from bytes, or a refusal that names the encoding. It never substitutes a character. */
export function decodeText(bytes: Buffer, charset: string | undefined, what: string): string {
  const encoding = encodingOf(bytes, charset);
  if (encoding === 'utf-8' && isUtf8(bytes)) {
    return bytes.toString(
      'utf8',
      bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0,
    );
  }
  const decoder = decoderFor(encoding);
  if (!decoder) throw unsupportedCharset(encoding);
  try {
    return decoder.decode(bytes);
  } catch {
    throw new BadRequestError(`The encoding of the ${what} is not valid ${encoding.toUpperCase()}`);
  }
}
