import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as Yaml from 'yaml';
import { isObject } from '../startup/check-options.js';
import { loadLibrary } from '../startup/load-library.js';

// Many readers know only YAML 1.1, so the text must mean the same in 1.1 and in 1.2.

const SLICE_MS = 10;
/** 1.1 takes some of these for line breaks, and refuses the others. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
/** 1.1's own words, tabs, and blanks at the start of a line, on which its readers disagree. */
const DELICATE = /^(=|<<)$|\t|^\s| \n|\n[ ]+$/;

const TAGS: Yaml.ScalarTag[] = [
  {
    tag: 'tag:yaml.org,2002:str',
    default: true,
    identify: (value) =>
      typeof value === 'string' && (DELICATE.test(value) || value.search(UNPRINTABLE) >= 0),
    resolve: (text) => text,
    stringify: ({ value }) =>
      JSON.stringify(value).replace(
        UNPRINTABLE,
        (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
      ),
  },
  {
    // In 1.1, a number with an exponent needs a point.
    tag: 'tag:yaml.org,2002:float',
    default: true,
    test: /^-?\d\.0e[-+]\d+$/,
    identify: (value) => typeof value === 'number' && /^-?\de/.test(`${value}`),
    resolve: Number,
    stringify: ({ value }) => `${value}`.replace('e', '.0e'),
  },
];

/** The text in pieces, of one path or one component each. */
function* pieces(node: object, parents: readonly string[] = []): Generator<string> {
  const { stringify } = loadLibrary<typeof Yaml>('yaml');
  for (const [key, value] of Object.entries(node)) {
    const keys = [...parents, key];
    const isLong = /^(paths|webhooks|components(\/[a-zA-Z]{6,20})?)$/.test(keys.join('/'));
    if (isLong && isObject(value) && Object.keys(value).length > 0) {
      yield `${'  '.repeat(parents.length)}${key}:\n`;
      yield* pieces(value, keys);
      continue;
    }
    // It is written inside its parents, for its indentation, and their lines are then cut off.
    const text = stringify(
      keys.reduceRight((inner, name) => ({ [name]: inner }), value),
      {
        compat: 'yaml-1.1',
        customTags: (tags) => [...TAGS, ...tags],
        aliasDuplicateObjects: false,
      },
    );
    yield text.split('\n').slice(parents.length).join('\n');
  }
}

/** A document as YAML. A large one takes a while, so other work gets its turns in between. */
export async function toYaml(document: object): Promise<string> {
  let text = '';
  let resumed = 0;
  await nextTurn();
  for (const piece of pieces(document)) {
    text += piece;
    if (performance.now() - resumed < SLICE_MS) continue;
    await nextTurn();
    resumed = performance.now();
  }
  return text;
}
