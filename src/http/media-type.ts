export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_TYPE = 'multipart/form-data';
/** In `Accept`: the client of an event stream reconnects if it is told to. */
export const RESUMING_TYPE = 'text/event-stream;resume=1';

export interface ContentType {
  /** In lower case and without parameters. Empty when the header is missing. */
  type: string;
  charset: string | undefined;
}

const PLAIN_JSON: ContentType = Object.freeze({ type: JSON_TYPE, charset: undefined });
const UTF8_JSON: ContentType = Object.freeze({ type: JSON_TYPE, charset: 'utf-8' });

export const LATIN1 = 'iso-8859-1';

/** A semicolon should end a type, but clients also write a comma or a space. */
const TYPE = /^["']?([^\s;,"']*)["']?\s*(?:$|;|,|charset\s*=|boundary\s*=)/;
/** A header that was set twice arrives with its values joined by a comma. */
const FURTHER_TYPE = /,\s*([\w.+-]+\/[\w.+-]+)/g;

function charsetIn(header: string): string | undefined {
  const label = /[;,\s]charset\s*=\s*["']?([^\s;,"']+)/.exec(header)?.[1];
  if (label === undefined || label === 'utf-8') return label;
  const letters = label.replace(/[-_]/g, '');
  if (/^utf8(mb[34]|sig)?$/.test(letters)) return 'utf-8';
  return /^(iso88591|latin1)$/.test(letters) ? LATIN1 : label;
}

/** The one type that a header names. One that names none, or two, is left for a refusal to show. */
function typeIn(header: string): string {
  const type = TYPE.exec(header)?.[1];
  if (type === undefined) return header.split(';', 1)[0]!.trim();
  if (!header.includes(',') || header.includes(';')) return type;
  return [...header.matchAll(FURTHER_TYPE)].every(([, other]) => other === type) ? type : header;
}

export function parseContentType(header = ''): ContentType {
  if (header === JSON_TYPE) return PLAIN_JSON;
  if (header === 'application/json; charset=utf-8') return UTF8_JSON;
  const lower = header.toLowerCase().trim();
  return { type: typeIn(lower), charset: charsetIn(lower) };
}

export function isJsonType(type: string): boolean {
  return type === JSON_TYPE || type.endsWith('+json');
}

/** JSON and URL-encoded forms: the types that are parsed with no schema. */
export function isStructured(type: string): boolean {
  return isJsonType(type) || type === FORM_TYPE;
}

/** Whether a declared type, which may be a range such as `image/*`, covers a type that was sent. */
export function covers(declared: string, type: string): boolean {
  if (declared === type || declared === '*/*') return true;
  if (declared === JSON_TYPE) return isJsonType(type);
  return declared.endsWith('/*') && type.startsWith(declared.slice(0, -1));
}
