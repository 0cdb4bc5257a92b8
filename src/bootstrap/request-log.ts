import { stripVTControlCharacters } from 'node:util';
import type { Request, RequestHandler, Response } from 'express';
import type Morgan from 'morgan';
import type { Settings } from '../context/settings.js';
import { oneLine } from '../context/log.js';
import { decodeComponent } from '../request/url-encoded.js';
import { queryCredentials } from '../security/credentials.js';
import { loadLibrary } from '../startup/load-library.js';

export type MorganFormat = string | Morgan.FormatFn<Request, Response>;
export type MorganOptions = Morgan.Options<Request, Response>;

type Tokens = Morgan.TokenIndexer<Request, Response>;

const HIDDEN = '[redacted]';
const SECRET_HEADERS = ['authorization', 'proxy-authorization', 'cookie', 'set-cookie'];

/** Morgan's tokens, with every credential taken out. */
function redacting(tokens: Tokens, { schemes }: Settings): Tokens {
  const keyHeaders = [...schemes.values()].flatMap(({ scheme }) =>
    scheme.in === 'header' ? scheme.name!.toLowerCase() : [],
  );
  const headers = new Set([...SECRET_HEADERS, ...keyHeaders]);
  const parameters = new Set(['access_token', ...queryCredentials(schemes.values())]);
  const inUrl = (url: string | undefined): string | undefined =>
    url?.replace(/([?&])([^?&=]*)=[^&]*/g, (pair, mark: string, name: string) =>
      parameters.has(decodeComponent(name, 'query', true)) ? `${mark}${name}=${HIDDEN}` : pair,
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
  const morgan = loadLibrary<typeof Morgan>('morgan');
  const chosen =
    (typeof format === 'string' && (Reflect.get(morgan, format) as MorganFormat | undefined)) ||
    format;
  const render = typeof chosen === 'string' ? morgan.compile<Request, Response>(chosen) : chosen;
  const tokens = redacting(morgan as unknown as Tokens, settings);
  const line: Morgan.FormatFn<Request & { id?: unknown }, Response> = (_tokens, req, res) => {
    const text = render(tokens, req, res);
    if (text === undefined || text === null) return text;
    // The `dev` format's colours would only be escaped.
    const plain = oneLine(text.includes('\u001b') ? stripVTControlCharacters(text) : text);
    return typeof req.id === 'string' && !plain.startsWith('{') ? `[${req.id}] ${plain}` : plain;
  };
  const stream = { write: (text: string) => settings.log.info(text.trimEnd()) };
  return morgan<Request, Response>(line, { stream, ...options });
}
