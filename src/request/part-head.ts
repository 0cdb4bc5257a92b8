import { isUtf8 } from 'node:buffer';
import { BadRequestError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { parseContentType } from '../http/media-type.js';
import { malformedMultipart } from './refusals.js';

/** What a part of a multipart form says of itself (RFC 7578). */
export interface PartHead {
  name: string;
  /** As it was sent, with any folders. */
  filename: string | undefined;
  /** Empty where the part states none. */
  type: string;
  charset: string | undefined;
}

const HEADER = /^([\w!#$%&'*+.^`|~-]+):([\t\x20-\x7e\x80-\xff]*)$/;
/** Clients leave out quotes that they should write, and add spaces and semicolons. */
const PARAMETER =
  /[ \t;]*(?:$|([^\s=;"]+)[ \t]*=[ \t]*(?:"((?:\\"|[^"])*)"[ \t]*|(?![ \t])([^;"]*))(?=;|$))/y;
const MEDIA_TYPE = /^[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+$/;
const LATIN1 = /^(latin1|(us-)?ascii|iso[-_]?8859-?1(:1987)?)$/;

/** The parameters after a header's value. Of two with one name, the first counts. */
export function parametersOf(header: string): Map<string, string> {
  const parameters = new Map<string, string>();
  const pattern = new RegExp(PARAMETER);
  pattern.lastIndex = `${header};`.indexOf(';');
  while (pattern.lastIndex < header.length) {
    const match = pattern.exec(header);
    if (!match) throw malformedMultipart(`"${clip(header)}" cannot be read`);
    const [, name, quoted, bare] = match;
    if (name === undefined || parameters.has(name.toLowerCase())) continue;
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(["\\])/g, '$1') ?? bare!.trimEnd());
  }
  return parameters;
}

/** Unlike a body, a field keeps a byte-order mark: it may be what the user pasted. */
export function decodePart(bytes: Buffer, charset: string | undefined, what: string): string {
  const encoding = charset ?? 'utf-8';
  if (encoding === 'utf-8' && isUtf8(bytes)) return bytes.toString();
  if (LATIN1.test(encoding)) return bytes.toString('latin1');
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    const label = clip(encoding.toUpperCase());
    throw new BadRequestError(`The encoding of ${what} is not valid ${label}`);
  }
}

/** A field's or a file's name, from `key*` (RFC 8187) or else from `key`. */
function nameIn(parameters: Map<string, string>, key: string): string | undefined {
  const [, charset, escaped] = /^([^']+)'[^']*'(.+)$/.exec(parameters.get(`${key}*`) ?? '') ?? [];
  const text =
    escaped?.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    ) ??
    parameters.get(key) ??
    parameters.get(`${key}*`);
  if (text === undefined) return undefined;
  const name = decodePart(Buffer.from(text, 'latin1'), charset?.toLowerCase(), `a part's ${key}`);
  // Browsers write a quote as `%22`.
  return name.replaceAll('%22', '"');
}

/** Reads a part's header lines, given as Latin-1. A part that cannot be read is never skipped. */
export function readPartHead(text: string): PartHead {
  const headers = new Map<string, string>();
  for (const line of text === '' ? [] : text.split(/\r\n(?![ \t])/)) {
    const [, name, value] = HEADER.exec(line.replaceAll('\r\n', '')) ?? [];
    if (name === undefined) throw malformedMultipart(`"${clip(line)}" is no header`);
    if (!headers.has(name.toLowerCase())) headers.set(name.toLowerCase(), value!);
  }
  const parameters = parametersOf(headers.get('content-disposition') ?? '');
  const name = nameIn(parameters, 'name');
  if (name === undefined)
    throw malformedMultipart('a part lacks Content-Disposition: form-data; name="…"');
  const { type, charset } = parseContentType(headers.get('content-type'));
  const filename = nameIn(parameters, 'filename');
  return { name, filename, type: MEDIA_TYPE.test(type) ? type : '', charset };
}
