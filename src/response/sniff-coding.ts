import { brotliDecompressSync, constants } from 'node:zlib';

/** Brotli has no mark at its start, so it has to be tried. */
function isBrotli(start: Buffer): boolean {
  const options = { finishFlush: constants.BROTLI_OPERATION_FLUSH, maxOutputLength: 65_536 };
  try {
    return brotliDecompressSync(start, options).length > 0;
  } catch (error) {
    return (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE';
  }
}

/** Whether a body that starts so is still in the coding that its header names last. */
export function startsAsEncoded(
  codings: string,
  start: Buffer | undefined,
  isFetched: boolean,
): boolean {
  if (start === undefined) return false;
  const [first = 0, second = 0] = start;
  // `fetch` always decodes the first three, and zstd only in later versions of Node.
  switch (codings.split(',').at(-1)!.trim().toLowerCase()) {
    case 'gzip':
    case 'x-gzip':
      return !isFetched && first === 0x1f && second === 0x8b;
    case 'deflate':
      return !isFetched && (first & 0x0f) === 8 && (first * 256 + second) % 31 === 0;
    case 'br':
      return !isFetched && isBrotli(start);
    case 'zstd':
      return first === 0x28 && second === 0xb5;
    default:
      return true;
  }
}
