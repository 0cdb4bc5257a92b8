import type { Field } from './plan.js';
import { isNested, toJson, toText } from './values.js';
import { needsJson, pairsOf } from './write-field.js';

/** Not FormData, which changes line ends and cannot give a field a media type. */
export function writeMultipart(fields: Field[]): Blob {
  const boundary = crypto.getRandomValues(new Uint32Array(4)).join('');
  const quote = (text: string): string => text.replace(/["\r\n]/g, encodeURIComponent);
  const write = (name: string, value: unknown, isJson?: boolean): (string | Blob)[] => [
    `--${boundary}\r\ncontent-disposition: form-data; name="${quote(name)}"`,
    ...(value instanceof Blob
      ? [
          `; filename="${quote((value as File).name || 'blob')}"`,
          `\r\ncontent-type: ${value.type || 'application/octet-stream'}\r\n\r\n`,
          value,
        ]
      : [
          isJson || isNested(value)
            ? `\r\ncontent-type: application/json\r\n\r\n${toJson(value)}`
            : `\r\n\r\n${toText(value)}`,
        ]),
    '\r\n',
  ];
  const parts = fields.flatMap((field) => {
    const [name, value] = field;
    const pairs = pairsOf(name, value);
    if (pairs.some(([, leaf]) => leaf instanceof Blob))
      return pairs.flatMap((pair) => write(...pair));
    if (needsJson(field)) return write(name, value, true);
    return [value].flat().flatMap((item) => write(name, item));
  });
  const type = `multipart/form-data; boundary=${boundary}`;
  return new Blob([...parts, `--${boundary}--\r\n`], { type });
}
