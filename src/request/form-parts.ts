import type { Limits } from '../context/limits.js';
import { BadRequestError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { isJsonType } from '../http/media-type.js';
import type { Embedded } from '../schema/fits.js';
import { fieldsOf, type Field } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { Issue } from '../schema/types.js';
import { decodeText } from './decode-text.js';
import { buildFields, stepsOf, type Fields } from './field-tree.js';
import { maxFileBytes, shapesAt } from './file-fields.js';
import type { FileStore, FileWriter } from './file-store.js';
import { embeddedJson, invalidJson } from './parse-json.js';
import { decodePart, type PartHead } from './part-head.js';
import { isFilePart } from './part-kind.js';
import { bodyTooLarge, fileTooBig, tooManyParameters, uploadTooLarge } from './refusals.js';
import type { PartSink } from './split-parts.js';
import type { Pair } from './url-encoded.js';

export interface Upload {
  fields: Fields;
  /** Files that had no place in the schema. Their bytes were not kept. */
  issues: Issue[];
}

/** Where a part lies in the schema, and which of the shapes there take a file. */
interface Place {
  steps: string[];
  shapes: Shape[];
  files: Shape[];
}

const UNEXPECTED = { code: 'unexpected_file', message: 'No file is expected in this field' };
const REPEATED = { code: 'too_many_files', message: 'Only one file is expected in this field' };

function withoutFolders(filename = ''): string {
  const name = filename.split(/[/\\]/).at(-1)!;
  return name === '.' || name === '..' ? '' : name;
}

/** Collects the parts of one multipart form. The schema decides what becomes of each. */
export class FormParts {
  readonly #shape: Shape;
  readonly #limits: Limits;
  readonly #store: FileStore;
  readonly #declared: ReadonlyMap<string, Field>;
  readonly #pairs: Pair[] = [];
  readonly #issues: Issue[] = [];
  readonly #namesWithFile = new Set<string>();
  readonly #count = { files: 0, fileBytes: 0, textBytes: 0 };
  /** Of text that states none. A form can name it in a field called `_charset_`. */
  #charset: string | undefined;

  constructor(shape: Shape, limits: Limits, store: FileStore) {
    this.#shape = shape;
    this.#limits = limits;
    this.#store = store;
    this.#declared = fieldsOf(shape);
  }

  /** Takes a part's place in the order now, since a file can be ready after later parts. */
  open(head: PartHead): PartSink {
    const { name, type } = head;
    const pair: Pair = [name, undefined];
    if (this.#pairs.push(pair) > this.#limits.parameters)
      throw tooManyParameters('form', this.#limits);
    const steps = stepsOf(name, 'form', this.#limits, this.#declared);
    const shapes = shapesAt(this.#shape, steps);
    const files = shapes.filter(({ kind }) => kind === 'file' || kind === 'any');
    const isJson = shapes.length > 0 && isJsonType(type);
    const what = `part "${clip(name)}"`;
    if (!isFilePart(head, shapes)) {
      this.#countText(Buffer.byteLength(name));
      return this.#textSink(pair, (bytes) => {
        const text = decodePart(bytes, head.charset ?? this.#charset, `the ${what}`);
        if (name === '_charset_' && text !== '') this.#charset = text.toLowerCase();
        return isJson ? this.#parse(Buffer.from(text), what) : text;
      });
    }
    // A browser sends a Blob of JSON as a file.
    if (isJson && files.length === 0)
      return this.#textSink(pair, (bytes) => this.#parse(bytes, what));
    return this.#fileSink(pair, head, { steps, shapes, files });
  }

  finish(): Upload {
    const given = this.#pairs.splice(0).filter(([, value]) => value !== undefined);
    const fields = buildFields(given, 'form', this.#limits, this.#declared);
    return { fields, issues: this.#issues };
  }

  /** Lets go of the files: a refused client may keep its request open for seconds more. */
  discard(): void {
    for (const pair of this.#pairs.splice(0)) pair[1] = undefined;
  }

  #fileSink(pair: Pair, head: PartHead, { steps, shapes, files }: Place): PartSink {
    const { name } = head;
    const filename = withoutFolders(head.filename);
    const limits = this.#limits;
    const path = steps.filter((step) => step !== '');
    const takesMany =
      steps.includes('') || shapes.some(({ kind }) => kind === 'array' || kind === 'any');
    const isExtra = !takesMany && this.#namesWithFile.has(name);
    const problem = files.length === 0 ? UNEXPECTED : isExtra ? REPEATED : undefined;
    const maxBytes = maxFileBytes(files, limits);
    let writer: FileWriter | undefined;
    let size = 0;
    const begin = (): void => {
      this.#countFile(name);
      if (problem) this.#issues.push({ path, ...problem });
      else writer = this.#store.open(filename, head.type || 'text/plain');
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
        writer?.write(chunk);
      },
      end: () => writer?.end((file) => (pair[1] = file)),
    };
  }

  #textSink(pair: Pair, read: (bytes: Buffer) => unknown): PartSink {
    const chunks: Buffer[] = [];
    return {
      data: (chunk) => {
        this.#countText(chunk.length);
        chunks.push(chunk);
      },
      end: () => void (pair[1] = read(Buffer.concat(chunks.splice(0)))),
    };
  }

  #parse(bytes: Buffer, what: string): Embedded {
    const text = decodeText(bytes, undefined, what);
    const json = embeddedJson(text, what, this.#limits);
    if (!json) throw invalidJson(text, what);
    return json;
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
