import type * as Yaml from 'yaml';
import { loadLibrary } from '../../startup/load-library.js';
import { hasOddSpace, looksLikeLayout, mendSpaces, unseenNear } from './mend-spaces.js';
import { specError, syntaxError } from './place.js';

/** Values that aliases may add to a file. The largest public descriptions have about this many in all. */
export const MAX_ALIASED_VALUES = 5_000_000;

const VERSION_KEYS = new Set(['openapi', 'swagger', 'version']);
const VALUE_KEYS = new Set(['const', 'default', 'enum', 'example', 'examples']);

/** Keys whose text is prose, which may start with anything. */
const PROSE_KEYS = /^(description|summary|title|example|value|default|x-.*)$/;

function readDocument(written: string, file: string): { document: Yaml.Document; text: string } {
  const yaml = loadLibrary<typeof Yaml>('yaml');
  // The library's own check of duplicate keys is quadratic, and its alias count refuses honest files.
  const read = (text: string): Yaml.Document =>
    yaml.parseDocument(text, {
      schema: 'core',
      merge: true,
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: 'silent',
    });
  function isMisread(document: Yaml.Document): boolean {
    let found = document.errors.length > 0;
    yaml.visit(document, {
      Pair(_key, { key, value }) {
        const texts = [key, PROSE_KEYS.test(`${key}`) ? undefined : value];
        found ||= texts.some(
          (node) =>
            yaml.isScalar(node) && node.type === 'PLAIN' && looksLikeLayout(`${node.value}`),
        );
      },
    });
    return found;
  }

  // YAML allows a lone CR as a line's end, and the library does not.
  const text = written.replace(/\r(?!\n)/g, '\n');
  let document = read(text);
  const mended = hasOddSpace(text) && isMisread(document) ? read(mendSpaces(text)) : undefined;
  if (mended?.errors.length === 0) document = mended;
  const [error] = document.errors;
  if (!error) return { document, text };
  const [offset] = error.pos;
  throw syntaxError(
    file,
    text,
    offset,
    `${error.message}.${unseenNear(text, offset)} Mend the YAML there.`,
  );
}

/** Parses YAML 1.2, in which an unquoted date is text, with merge keys. */
export function parseYaml(written: string, file: string): unknown {
  const yaml = loadLibrary<typeof Yaml>('yaml');
  const { document, text } = readDocument(written, file);
  const sizes = new Map<string, number>();
  let added = 0;
  const refuse = (node: Yaml.Node, problem: string): Error =>
    syntaxError(file, text, node.range?.[0] ?? 0, problem);

  /** `1.10` is the number 1.1 to YAML, but not to someone who writes a version or a string's value. */
  function keepAsWritten(node: unknown): void {
    if (yaml.isSeq(node)) node.items.forEach(keepAsWritten);
    if (yaml.isScalar(node) && ['number', 'boolean'].includes(typeof node.value))
      node.value = node.source;
  }

  function measureMap(map: Yaml.YAMLMap, parentKey: unknown): number {
    const keys = new Set<string>();
    const isText = map.get('type') === 'string' || parentKey === 'variables/*';
    let size = 1;
    for (const { key, value } of map.items) {
      const name = yaml.isScalar(key) ? String(key.value) : undefined;
      if (name !== undefined && !name.includes('<<') && keys.has(name)) {
        throw refuse(key as Yaml.Node, `the key "${name}" stands twice. Remove one.`);
      }
      keys.add(name ?? '');
      const isVersion =
        (parentKey === 'info' || parentKey === undefined) && VERSION_KEYS.has(name ?? '');
      if (isVersion || (isText && VALUE_KEYS.has(name ?? ''))) keepAsWritten(value);
      size +=
        measure(key, '') + measure(value, parentKey === 'variables' ? 'variables/*' : (name ?? ''));
    }
    return size;
  }

  function measure(node: unknown, parentKey?: string): number {
    if (yaml.isAlias(node)) {
      const size = sizes.get(node.source);
      if (size === undefined)
        throw refuse(
          node,
          `*${node.source} has no finished anchor before it. For recursion, use $ref.`,
        );
      if ((added += size) <= MAX_ALIASED_VALUES) return size;
      const problem = `its aliases expand past the limit of ${MAX_ALIASED_VALUES} values. Use $ref for what repeats.`;
      throw specError({ file, pointer: '' }, problem, 'SPEC_TOO_LARGE');
    }
    if (!yaml.isNode(node)) return 0;
    if (node.anchor) sizes.delete(node.anchor);
    let size = 1;
    if (yaml.isMap(node)) size = measureMap(node, parentKey);
    if (yaml.isSeq(node)) for (const item of node.items) size += measure(item, '');
    if (node.anchor) sizes.set(node.anchor, size);
    return size;
  }

  measure(document.contents);
  return document.toJS({ maxAliasCount: -1 });
}
