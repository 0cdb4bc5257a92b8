import type { Ajv } from './ajv.js';

// Stand-ins for formats whose own expressions take quadratic time, or overflow the stack on a few megabytes.

/** Past this, a URI can only be in its path, its query or its fragment. */
const URI_HEAD = 4096;
const NOT_IN_URI = /[^\w\-.~:/?#@!$&'()*+,;=%]|%(?![\da-f]{2})/i;

/** MIME breaks base64 into lines. */
function isBase64(text: string): boolean {
  const joined = text.replace(/\r?\n/g, '');
  return joined.length % 4 === 0 && !/[^a-z\d+/]/i.test(joined.replace(/==?$/, ''));
}

function isUrl(text: string): boolean {
  return /^(https?|ftp):\/\/[^/]/i.test(text) && !/\s/.test(text) && URL.canParse(text);
}

/** A `data:` URI holds a whole file. */
function ofAnyLength(format: unknown): (text: string) => boolean {
  const test = (text: string): boolean =>
    format instanceof RegExp ? format.test(text) : (format as (text: string) => boolean)(text);
  return (text) => {
    if (text.length <= URI_HEAD) return test(text);
    const head = text.slice(0, URI_HEAD).replace(/%.?$/, '');
    const hasOneFragment = text.indexOf('#') === text.lastIndexOf('#');
    return test(head) && hasOneFragment && !NOT_IN_URI.test(text.slice(head.length));
  };
}

export function mendFormats(ajv: Ajv): void {
  ajv.addFormat('byte', isBase64).addFormat('url', isUrl);
  for (const name of ['uri', 'uri-reference']) ajv.addFormat(name, ofAnyLength(ajv.formats[name]));
}

/** A request's readers see no `int64` that has no type or stands under a condition, so it may be rounded by now. */
export function refuseRounded(ajv: Ajv): Ajv {
  return ajv.addFormat('int64', { type: 'number', validate: Number.isSafeInteger });
}
