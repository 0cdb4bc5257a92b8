import type RandExp from 'randexp';
import { loadLibrary } from '../startup/load-library.js';
import type { JsonSchema } from './types.js';

const UUID = '3fa85f64-5717-4562-b3fc-2c963f66afa6';

/** By format, JSON Schema's and Zod's. Where a pattern narrows a format, a later one may fit. */
const BY_FORMAT = new Map<unknown, readonly string[]>([
  [
    'date-time',
    ['00Z', '00.000Z', '00.000000Z', '00.000000000Z'].map((end) => `2030-01-15T09:30:${end}`),
  ],
  ['date', ['2030-01-15']],
  ['time', ['09:30:00Z']],
  ['duration', ['PT1H30M']],
  ['email', ['ada@example.com', 'a@b.co', 'augusta.ada.lovelace@example.com']],
  ['uri', ['https://example.com']],
  ['url', ['https://example.com']],
  ['uri-reference', ['/example']],
  ['hostname', ['example.com']],
  ['ipv4', ['192.0.2.1']],
  ['ipv6', ['2001:db8::1']],
  ['cidrv4', ['192.0.2.0/24']],
  ['cidrv6', ['2001:db8::/32']],
  ['mac', ['00:00:5e:00:53:01']],
  ['uuid', [...'41235678'].map((version) => UUID.replace('-4', `-${version}`))],
  ['ulid', ['01HZX3M8Q4T7V9B2C5D6E8F0GH']],
  ['cuid', ['clh3am8k40000qzrm5n7v2x9b']],
  ['cuid2', ['tz4a98xxat96iws9zmbrgj3a']],
  ['nanoid', ['k3Jd8sQpL0aZx7VbN2mYc']],
  ['e164', ['+12025550123']],
  ['emoji', ['🙂']],
  ['byte', ['SGVsbG8h']],
  ['base64', ['SGVsbG8h']],
  ['base64url', ['SGVsbG8h']],
  ['json_string', ['{}']],
  ['jwt', ['eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl']],
]);

/** For a pattern with no format, in the order of preference. */
const COMMON = [
  ...['string', 'STRING', '1', '12345', 'my-example', 'Example-123!', 'ada@example.com'],
  ...['2030-01-15', '09:30:00', '09:30', '2030-01-15T09:30:00', '2030-01-15T09:30Z', '#336699'],
  ...['+12025550123', '507f1f77bcf86cd799439011', UUID, 'https://example.com'],
];

const FILLER = 'Some text that is long enough. ';

function expressionsOf({ pattern, allOf }: JsonSchema): RegExp[] {
  const others = Array.isArray(allOf) ? allOf.map((part: JsonSchema) => part.pattern) : [];
  return [pattern, ...others].flatMap((source) => {
    try {
      return typeof source === 'string' ? new RegExp(source, 'u') : [];
    } catch {
      return [];
    }
  });
}

/** Short texts that a pattern takes, the plainest first. They are the same in every process. */
function* spellings(expression: RegExp, length: number): Generator<string> {
  try {
    const generator = new (loadLibrary<typeof RandExp>('randexp'))(expression.source);
    generator.max = Math.max(length, 3);
    const signs = [
      [32, 47],
      [58, 64],
      [91, 96],
    ] as const;
    for (const change of ['subtract', 'add'] as const) {
      for (const [from, to] of signs) generator.defaultRange[change](from, to);
      for (const step of [0, 1, 2, 3, 4, 6, 8, 12, length - 1, length]) {
        generator.randInt = (from, to) => Math.min(from + Math.max(step, 0), to);
        yield generator.gen();
      }
    }
  } catch {
    // The library reads fewer patterns than JavaScript does.
  }
}

function* candidates(
  rules: JsonSchema,
  expressions: RegExp[],
  min: number,
  max: number,
): Generator<string> {
  const known = BY_FORMAT.get(rules.format) ?? (rules.contentEncoding ? ['SGVsbG8h'] : undefined);
  if (known) return yield* known;
  const fitted = (text: string): string => text.padEnd(min, text).slice(0, max);
  if (min > 'string'.length) yield fitted(FILLER.slice(0, min)).replace(/ $/, '.');
  yield* COMMON;
  yield* ['string', 'STRING', '1234567890', 'Example-123!'].map(fitted);
  const spelt = expressions.map((expression) => [...spellings(expression, min)]);
  yield* spelt.flat();
  // Zod writes `startsWith`, `includes` and `endsWith` as a pattern each.
  const parts = spelt.map(([shortest]) => shortest);
  for (const ordered of [parts, parts.toReversed()])
    yield* ['', 'a'.repeat(min)].map((gap) => ordered.join(gap));
}

/** A text that fits a string's rules, if one can be found. */
export function sampleText(rules: JsonSchema): string | undefined {
  const { minLength: min = 0, maxLength: max = Infinity } = rules as Record<string, number>;
  if (min > 10_000) return undefined;
  const expressions = expressionsOf(rules);
  for (const text of candidates(rules, expressions, min, max)) {
    const { length } = [...text];
    if (length >= min && length <= max && expressions.every((one) => one.test(text))) return text;
  }
  return undefined;
}
