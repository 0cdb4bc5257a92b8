import { covers } from '../../http/media-type.js';
import { mediaTypesOf } from '../../schema/inspect-shape.js';
import { blankShape } from '../../schema/shape.js';
import type { JsonSchema } from '../../schema/types.js';
import { keyword, type Keyword } from './keywords.js';

/** Stands for `format: binary`, whose value is a `File` in an upload and text elsewhere. */
export const FILE = 'x-expressive-file';

interface FileRule {
  types: string[];
  minBytes: number;
  maxBytes: number;
  nullable: boolean;
}

export function isFile({ format, type = 'string' }: JsonSchema): boolean {
  return format === 'binary' && [type].flat().includes('string');
}

export function fileRule(node: JsonSchema): FileRule {
  return {
    types: mediaTypesOf(blankShape([], node)).filter((type) => type !== 'application/octet-stream'),
    minBytes: Number(node.minLength ?? 0),
    maxBytes: Number(node.maxLength ?? Infinity),
    nullable: [node.type].flat().includes('null'),
  };
}

function problemOf(rule: FileRule, value: unknown, upload: boolean): string | undefined {
  const { types, minBytes, maxBytes, nullable } = rule;
  if (!(value instanceof Blob)) {
    const standsIn = (typeof value === 'string' && !upload) || (value === null && nullable);
    return standsIn ? undefined : 'must be a file';
  }
  if (value.size < minBytes) return `must have at least ${minBytes} bytes`;
  if (value.size > maxBytes) return `must have at most ${maxBytes} bytes`;
  const fitting = types.length === 0 || types.some((type) => covers(type, value.type));
  return fitting ? undefined : `must be of the type ${types.join(' or ')}`;
}

export function fileKeyword(): Keyword {
  return keyword({ keyword: FILE }, (rule: FileRule, value: unknown, { upload }) => {
    const message = problemOf(rule, value, upload);
    return message === undefined ? undefined : { keyword: 'type', message };
  });
}
