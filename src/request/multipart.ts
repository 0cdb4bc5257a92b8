import type { Readable } from 'node:stream';
import type Busboy from 'busboy';
import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { BadRequestError, ContentTooLargeError, FileTooBigError } from '../errors/classes.js';
import { clip, toDetail, validationError } from '../errors/validation-details.js';
import { FROM_JSON } from '../schema/convert.js';
import { Embedded } from '../schema/fits.js';
import { alternativesOf, childOf, fieldsOf, holds } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { Issue } from '../schema/types.js';
import { loadLibrary } from '../startup/load-library.js';
import { streamBody } from './body-stream.js';
import { decodeText } from './decode-text.js';
import { buildFields, stepsOf, type Fields } from './field-tree.js';
import { isJsonType } from './media-type.js';
import { parseJson } from './parse-json.js';
import { bodyTooLarge, tooManyParameters } from './refusals.js';
import type { Pair } from './url-encoded.js';

export interface Upload {
  fields: Fields;
  /** Files that had no place in the schema. Their bytes were not kept. */
  issues: Issue[];
}

/** Room for each part's boundary and headers. */
const PART_OVERHEAD = 1024;
const REPLACEMENT_CHARACTER = Buffer.from('\uFFFD');

/** The shapes that a field may have, lists and their items alike. */
function shapesAt(root: Shape, steps: readonly string[]): Shape[] {
  let shapes = alternativesOf(root);
  for (const step of steps) {
    const children = shapes.flatMap(
      (shape) => childOf(shape, shape.kind === 'array' ? Number(step) : step) ?? [],
    );
    shapes = children.flatMap(alternativesOf);
  }
  const items = shapes.flatMap(({ kind, rest }) =>
    kind === 'array' && rest ? alternativesOf(rest) : [],
  );
  return [...shapes, ...items];
}

export function fileTooBig(path: readonly string[], maxBytes: number, limits: Limits): Error {
  const limit = maxBytes === limits.fileBytes ? 'the fileBytes limit' : 'its limit';
  const message = `The file is larger than ${limit} of ${maxBytes} bytes`;
  return validationError([toDetail('body', { path, message, code: 'too_big' })], FileTooBigError);
}

export function maxFileBytes(files: readonly Shape[], { fileBytes }: Limits): number {
  return Math.min(
    fileBytes,
    Math.max(...files.map(({ rules }) => Number(rules.maxLength ?? Infinity))),
  );
}

/** Reads a multipart body into memory, and holds it to the limits while the bytes arrive. */
export function readMultipart(
  req: Request,
  shape: Shape,
  limits: Limits,
  keepRaw?: (chunk: Buffer) => void,
): Promise<Upload> {
  const declared = fieldsOf(shape);
  const pairs: Pair[] = [];
  const issues: Issue[] = [];
  const filled = new Set<string>();
  const count = { parts: 0, files: 0, fileBytes: 0, textBytes: 0 };
  let tail: Buffer = Buffer.alloc(0);
  let sentReplacement = false;

  function addText(bytes: number): void {
    if ((count.textBytes += bytes) > limits.bodyBytes) throw bodyTooLarge(limits);
  }

  function placeOf(name: string): { path: string[]; shapes: Shape[] } {
    if (++count.parts > limits.parameters) throw tooManyParameters('form', limits);
    const path = stepsOf(name, 'form', limits, declared);
    return { path, shapes: shapesAt(shape, path) };
  }

  function jsonPart(text: string, name: string): Embedded {
    return new Embedded(parseJson(text, `part "${clip(name)}"`, limits), FROM_JSON);
  }

  function onField(name: string, text: string | undefined, info: Busboy.FieldInfo): void {
    const { shapes } = placeOf(name);
    if (info.valueTruncated) throw bodyTooLarge(limits);
    // busboy puts U+FFFD for bytes that it cannot decode, and nothing for an unknown charset.
    if (text === undefined || (!sentReplacement && text.includes('\uFFFD'))) {
      throw new BadRequestError(`The encoding of the field "${clip(name)}" is not valid UTF-8`);
    }
    addText(name.length + Buffer.byteLength(text));
    const isJson = isJsonType(info.mimeType) && shapes.length > 0;
    pairs.push([name, isJson ? jsonPart(text, name) : text]);
  }

  /** Decides what becomes of a file part: a file, a JSON value, or nothing. */
  function onFile(
    name: string,
    { filename, mimeType }: Busboy.FileInfo,
  ): { data(chunk: Buffer): void; end(): void } {
    const { path, shapes } = placeOf(name);
    const files = shapes.filter(({ kind }) => kind === 'file' || kind === 'any');
    // A browser sends a Blob of JSON as a file.
    const isJson = files.length === 0 && shapes.length > 0 && isJsonType(mimeType);
    const repeated =
      filled.has(name) && !path.includes('') && !shapes.some(({ kind }) => kind === 'array');
    const refused = !isJson && (files.length === 0 || repeated);
    const maxBytes = files.length > 0 ? maxFileBytes(files, limits) : limits.fileBytes;
    const chunks: Buffer[] = [];
    const pair: Pair = [name, undefined];
    let size = 0;
    let begun = false;
    pairs.push(pair);

    function begin(): void {
      if (begun || isJson) return;
      begun = true;
      filled.add(name);
      if (++count.files > limits.files) {
        throw new BadRequestError(`The upload is past the limit of ${limits.files} files`);
      }
      if (files.length === 0)
        issues.push({
          path,
          code: 'unexpected_file',
          message: 'No file is expected in this field',
        });
      else if (repeated)
        issues.push({
          path,
          code: 'too_many_files',
          message: 'Only one file is expected in this field',
        });
    }
    // A file input that was left empty arrives with no name and no bytes.
    if (filename) begin();

    return {
      data(chunk) {
        begin();
        if (isJson) addText(chunk.length);
        else if ((size += chunk.length) > maxBytes && !refused)
          throw fileTooBig(path, maxBytes, limits);
        else if ((count.fileBytes += chunk.length) > limits.uploadBytes) throw uploadTooLarge();
        if (!refused) chunks.push(chunk);
      },
      end() {
        if (isJson)
          pair[1] = jsonPart(
            decodeText(Buffer.concat(chunks), undefined, `part "${clip(name)}"`),
            name,
          );
        else if (begun && !refused) pair[1] = new File(chunks, filename ?? '', { type: mimeType });
        chunks.length = 0;
      },
    };
  }

  const takesFiles = holds(shape, 'file', 'any');
  function uploadTooLarge(): Error {
    if (!takesFiles) return bodyTooLarge(limits);
    return new ContentTooLargeError(
      `The upload is larger than the uploadBytes limit of ${limits.uploadBytes} bytes`,
    );
  }

  return new Promise((resolve, reject) => {
    const malformed = (error: unknown): Error =>
      new BadRequestError(`The multipart body is malformed: ${clip((error as Error).message)}`);
    let parser: Busboy.Busboy;
    try {
      const options = { defParamCharset: 'utf8', limits: { fieldSize: limits.bodyBytes + 1 } };
      parser = loadLibrary<typeof Busboy>('busboy')({ headers: req.headers, ...options });
    } catch (error) {
      throw malformed(error);
    }
    let failed = false;
    let stop: (() => void) | undefined = undefined;
    function fail(error: unknown): void {
      failed = true;
      pairs.length = 0;
      stop?.();
      reject(error);
    }
    /** An exception in a stream's listener would end the process. */
    function safely<Arguments extends unknown[]>(
      listener: (...all: Arguments) => void,
    ): typeof listener {
      return (...all) => {
        try {
          if (!failed) listener(...all);
        } catch (error) {
          fail(error);
        }
      };
    }

    parser.on('error', (error) => fail(malformed(error)));
    parser.on(
      'field',
      safely((name: string | undefined, text: string, info: Busboy.FieldInfo) =>
        onField(name ?? '', text, info),
      ),
    );
    parser.on('file', (_name, stream) => stream.on('error', (error) => fail(malformed(error))));
    parser.on(
      'file',
      safely((name: string | undefined, stream: Readable, info: Busboy.FileInfo) => {
        const { data, end } = onFile(name ?? '', info);
        stream.on('data', safely(data)).on('end', safely(end));
      }),
    );
    parser.on(
      'close',
      safely(() => {
        const given = pairs.splice(0).filter(([, value]) => value !== undefined);
        resolve({ fields: buildFields(given, 'form', limits, declared), issues });
      }),
    );
    stop = streamBody(req, {
      maxBytes:
        (takesFiles ? limits.uploadBytes : 0) +
        limits.bodyBytes +
        PART_OVERHEAD * (limits.files + 1),
      tooLarge: uploadTooLarge,
      data: safely((chunk: Buffer) => {
        keepRaw?.(chunk);
        sentReplacement ||= [Buffer.concat([tail, chunk.subarray(0, 2)]), chunk].some((bytes) =>
          bytes.includes(REPLACEMENT_CHARACTER),
        );
        tail = Buffer.concat([tail, chunk.subarray(-2)]).subarray(-2);
        parser.write(chunk);
      }),
      end: safely(() => parser.end()),
      fail,
    });
  });
}
