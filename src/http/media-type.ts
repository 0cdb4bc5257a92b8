export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_TYPE = 'multipart/form-data';

export interface ContentType {
  /** In lower case and without parameters. Empty when the header is missing. */
  type: string;
  charset: string | undefined;
}

const PLAIN_JSON: ContentType = Object.freeze({ type: JSON_TYPE, charset: undefined });

export function parseContentType(header = ''): ContentType {
  if (header === JSON_TYPE) return PLAIN_JSON;
  const lower = header.toLowerCase();
  return {
    type: lower.split(';', 1)[0]!.trim(),
    charset: /;\s*charset\s*=\s*"?([^\s;"]+)/.exec(lower)?.[1],
  };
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
