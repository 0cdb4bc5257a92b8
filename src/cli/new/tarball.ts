import { gzipSync } from 'node:zlib';

const BLOCK = 512;
const NAME_BYTES = 100;

const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, '0');

/** The ustar header of a plain file. It has no owner and no time, so equal files give equal bytes. */
function headerOf(name: string, size: number): Buffer {
  if (Buffer.byteLength(name) > NAME_BYTES) throw new Error(`${name} is too long a name to pack.`);
  const header = Buffer.alloc(BLOCK);
  header.write(name, 0);
  header.write(octal(0o644, 7), 100);
  header.write(octal(size, 11), 124);
  header.write('0', 156);
  header.write('ustar\u000000', 257);
  // The checksum counts its own field as spaces.
  header.fill(' ', 148, 156);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  header.write(`${octal(checksum, 6)}\0`, 148);
  return header;
}

/**
 * A tarball that npm installs, of files by their paths in the package. `npm pack` would not do:
 * some releases run the package's `prepare` script whatever they are told, and that needs the source.
 */
export function tarballOf(files: Map<string, Buffer>): Buffer {
  const entries = [...files].flatMap(([path, bytes]) => [
    headerOf(`package/${path}`, bytes.length),
    bytes,
    Buffer.alloc((BLOCK - (bytes.length % BLOCK)) % BLOCK),
  ]);
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(2 * BLOCK)]));
}
