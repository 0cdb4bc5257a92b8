import type { Limits } from '../context/limits.js';
import { BadRequestError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { isJsonType } from '../http/media-type.js';
import { FROM_JSON } from '../schema/convert.js';
import { Embedded } from '../schema/fits.js';
import { fieldsOf, type Field } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { Issue } from '../schema/types.js';
import { decodeText } from './decode-text.js';
import { buildFields, stepsOf, type Fields } from './field-tree.js';
import { maxFileBytes, shapesAt } from './file-fields.js';
import { parseJson } from './parse-json.js';
import { bodyTooLarge, fileTooBig, tooManyParameters, uploadTooLarge } from './refusals.js';
import type { Pair } from './url-encoded.js';

export interface Upload {
  fields: Fields;
  /** Files that had no place in the schema. Their bytes were not kept. */
  issues: Issue[];
}

/** Takes the bytes of one part, and throws as soon as they pass a limit. */
export interface PartSink {
  data(chunk: Buffer): void;
  end(): void;
}

const UNEXPECTED = { code: 'unexpected_file', message: 'No file is expected in this field' };
const REPEATED = { code: 'too_many_files', message: 'Only one file is expected in this field' };

/** Collects the parts of one multipart form. The schema decides what becomes of each. */
export class FormParts {
  readonly #shape: Shape;
  readonly #limits: Limits;
  readonly #declared: ReadonlyMap<string, Field>;
  readonly #pairs: Pair[] = [];
  readonly #issues: Issue[] = [];
  readonly #namesWithFile = new Set<string>();
  readonly #count = { files: 0, fileBytes: 0, textBytes: 0 };

  constructor(shape: Shape, limits: Limits) {
    this.#shape = shape;
    this.#limits = limits;
    this.#declared = fieldsOf(shape);
  }

  addField(name: string, text: string, type: string): void {
    const { pair, shapes } = this.#open(name);
    this.#countText(Buffer.byteLength(name) + Buffer.byteLength(text));
    const isJson = shapes.length > 0 && isJsonType(type);
    pair[1] = isJson ? this.#parse(name, Buffer.from(text)) : text;
  }

  addFile(name: string, filename: string, type: string): PartSink {
    const { pair, steps, shapes } = this.#open(name);
    const files = shapes.filter(({ kind }) => kind === 'file' || kind === 'any');
    // A browser sends a Blob of JSON as a file.
    if (files.length === 0 && shapes.length > 0 && isJsonType(type)) return this.#jsonSink(pair);

    const limits = this.#limits;
    const path = steps.filter((step) => step !== '');
    const takesMany =
      steps.includes('') || shapes.some(({ kind }) => kind === 'array' || kind === 'any');
    const isExtra = !takesMany && this.#namesWithFile.has(name);
    const problem = files.length === 0 ? UNEXPECTED : isExtra ? REPEATED : undefined;
    const maxBytes = maxFileBytes(files, limits);
    const chunks: Buffer[] = [];
    let size = 0;
    const begin = (): void => {
      this.#countFile(name);
      if (problem) this.#issues.push({ path, ...problem });
    };
    // A file input that was left empty arrives with no name and no bytes, and is no file.
    let begun = filename !== '';
    if (begun) begin();

    return {
      data: (chunk) => {
        if (!begun) begin();
        begun = true;
        size += chunk.length;
        if (!problem && size > maxBytes) throw fileTooBig(path, maxBytes, limits);
        if ((this.#count.fileBytes += chunk.length) > limits.uploadBytes)
          throw uploadTooLarge(limits);
        if (!problem) chunks.push(chunk);
      },
      end() {
        if (begun && !problem) pair[1] = new File(chunks.splice(0), filename, { type });
      },
    };
  }

  finish(): Upload {
    const given = this.#pairs.splice(0).filter(([, value]) => value !== undefined);
    const fields = buildFields(given, 'form', this.#limits, this.#declared);
    return { fields, issues: this.#issues };
  }

  /** Lets go of the files: a refused client may keep its request open for seconds more. */
  discard(): void {
    this.#pairs.length = 0;
  }

  /** Takes a part's place in the order now, since a file can end after the next part has begun. */
  #open(name: string): { pair: Pair; steps: string[]; shapes: Shape[] } {
    const pair: Pair = [name, undefined];
    if (this.#pairs.push(pair) > this.#limits.parameters)
      throw tooManyParameters('form', this.#limits);
    const steps = stepsOf(name, 'form', this.#limits, this.#declared);
    return { pair, steps, shapes: shapesAt(this.#shape, steps) };
  }

  #jsonSink(pair: Pair): PartSink {
    const chunks: Buffer[] = [];
    return {
      data: (chunk) => {
        this.#countText(chunk.length);
        chunks.push(chunk);
      },
      end: () => void (pair[1] = this.#parse(pair[0], Buffer.concat(chunks.splice(0)))),
    };
  }

  #parse(name: string, bytes: Buffer): Embedded {
    const what = `part "${clip(name)}"`;
    const value = parseJson(decodeText(bytes, undefined, what), what, this.#limits);
    return new Embedded(value, FROM_JSON);
  }

  #countText(bytes: number): void {
    if ((this.#count.textBytes += bytes) > this.#limits.bodyBytes) throw bodyTooLarge(this.#limits);
  }

  #countFile(name: string): void {
    const { files } = this.#limits;
    this.#namesWithFile.add(name);
    if (++this.#count.files > files)
      throw new BadRequestError(`The upload is past the limit of ${files} files`);
  }
}
