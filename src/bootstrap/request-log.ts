import { stripVTControlCharacters } from 'node:util';
import type { Request, RequestHandler, Response } from 'express';
import type Morgan from 'morgan';
import { oneLine } from '../context/one-line.js';
import type { Settings } from '../declaration/settings.js';
import { decodeComponent } from '../request/url-encoded.js';
import { queryCredentials } from '../security/credentials.js';
import { checkKeys, checkOption } from '../startup/check-options.js';
import { loadLibrary } from '../startup/load-library.js';

export type MorganFormat = string | Morgan.FormatFn<Request, Response>;
export type MorganOptions = Morgan.Options<Request, Response>;

type Tokens = Morgan.TokenIndexer<Request, Response>;

const HIDDEN = '[redacted]';
/** The usual names count too, for an app that checks its keys in a middleware of its own. */
const SECRET_HEADERS = [
  'authorization',
  'proxy-authorization',
  'cookie',
  'set-cookie',
  'x-api-key',
];
const SECRET_PARAMETERS = ['access_token', 'api_key', 'api-key', 'apikey'];

/** A key that is sent as `Key[]` is refused, but is a secret all the same. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/(?<=.)\[.*/s, '');
}

/** Morgan's tokens, with every credential taken out. */
function redacting(tokens: Tokens, { schemes }: Settings): Tokens {
  const keyHeaders = [...schemes.values()].flatMap(({ scheme }) =>
    scheme.in === 'header' ? scheme.name!.toLowerCase() : [],
  );
  const headers = new Set([...SECRET_HEADERS, ...keyHeaders]);
  const parameters = new Set(
    [...SECRET_PARAMETERS, ...queryCredentials(schemes.values())].map(plainName),
  );
  const inUrl = (url: string | undefined): string | undefined =>
    url
      ?.replace(/^(\w+:\/\/)[^/?]*@/, `$1${HIDDEN}@`)
      .replace(/([?&])([^?&=]*)=[^&]*/g, (pair, mark: string, name: string) =>
        parameters.has(plainName(decodeComponent(name, 'query', true)))
          ? `${mark}${name}=${HIDDEN}`
          : pair,
      );
  const header =
    (token: 'req' | 'res'): Tokens[string] =>
    (req, res, name) => {
      const value = tokens[token]!(req, res, name);
      return value !== undefined && headers.has(`${name}`.toLowerCase())
        ? HIDDEN
        : inUrl(value?.toString());
    };
  const overrides: Tokens = {
    url: (req, res) => inUrl(tokens.url!(req, res)),
    referrer: (req, res) => inUrl(tokens.referrer!(req, res)),
    // Some APIs take their key as the Basic user name.
    'remote-user': () => undefined,
    req: header('req'),
    res: header('res'),
  };
  return Object.assign(Object.create(tokens) as Tokens, overrides);
}

export function requestLog(
  settings: Settings,
  format: MorganFormat = 'tiny',
  options: MorganOptions = {},
): RequestHandler {
  const isFormat = typeof format === 'string' || typeof format === 'function';
  checkOption(isFormat, 'withMorgan()', 'format', `a name such as 'tiny', a format or a function`);
  checkKeys(options, ['buffer', 'immediate', 'skip', 'stream'], 'withMorgan()');
  const morgan = loadLibrary<typeof Morgan>('morgan');
  const chosen =
    (typeof format === 'string' && (Reflect.get(morgan, format) as MorganFormat | undefined)) ||
    format;
  const render = typeof chosen === 'string' ? morgan.compile<Request, Response>(chosen) : chosen;
  const tokens = redacting(morgan as unknown as Tokens, settings);
  // Morgan calls this once the response is out, where an exception would end the process.
  const tryRender = (req: Request, res: Response): string | undefined => {
    try {
      return render(tokens, req, res)?.toString();
    } catch (error) {
      settings.log.error('The format of withMorgan() failed', error);
      return undefined;
    }
  };
  const line: Morgan.FormatFn<Request & { id?: unknown }, Response> = (_tokens, req, res) => {
    const text = tryRender(req, res);
    if (text === undefined) return text;
    // The `dev` format's colours would only be escaped.
    const plain = oneLine(
      (text.includes('\u001b') ? stripVTControlCharacters(text) : text).trimEnd(),
    );
    return typeof req.id === 'string' && !plain.startsWith('{') ? `[${req.id}] ${plain}` : plain;
  };
  // Morgan hands its stream only the text, so an entry with fields is written from here.
  const entry: typeof line = (_tokens, req, res) => {
    const text = line(tokens, req, res);
    if (typeof text !== 'string') return undefined;
    const ms = tokens['total-time']!(req, res);
    settings.log.requestLine(text.trimEnd(), req, {
      status: res.headersSent ? res.statusCode : undefined,
      ms: ms === undefined ? undefined : Number(ms),
    });
    return undefined;
  };
  const stream = { write: (text: string) => settings.log.info(text.trimEnd()) };
  return morgan<Request, Response>(options.stream || options.buffer ? line : entry, {
    stream,
    ...options,
  });
}
