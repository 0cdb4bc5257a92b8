import { isUtf8 } from 'node:buffer';
import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import type { SecurityScheme } from '../openapi/types.js';
import { readCookies } from '../request/cookies.js';
import { decodeComponent, queryOf, readPairs } from '../request/url-encoded.js';
import type { BasicCredentials } from './types.js';

/** A credential was sent, but in no form that could be right. */
export const MALFORMED = Symbol('malformed');

/** `undefined` where the request has no credential of this kind. */
export type Extractor = (req: Request) => string | BasicCredentials | typeof MALFORMED | undefined;

const BASE64 = /^[a-z\d+/]+={0,2}$/i;

/** What follows the scheme's name in `Authorization`. The name matches whole, in any case. */
export function authorizationOf(
  req: Request,
  scheme: string,
): string | typeof MALFORMED | undefined {
  const header = req.headers.authorization ?? '';
  const space = header.indexOf(' ');
  const name = space === -1 ? header : header.slice(0, space);
  if (name.toLowerCase() !== scheme) return undefined;
  return header.slice(name.length).trim() || MALFORMED;
}

function bearerToken(req: Request): ReturnType<Extractor> {
  const token = authorizationOf(req, 'bearer');
  return typeof token === 'string' && /\s/.test(token) ? MALFORMED : token;
}

export function decodeBase64(text: string): Buffer | undefined {
  return BASE64.test(text) ? Buffer.from(text, 'base64') : undefined;
}

function basicCredentials(req: Request): ReturnType<Extractor> {
  const encoded = authorizationOf(req, 'basic');
  if (typeof encoded !== 'string') return encoded;
  const bytes = decodeBase64(encoded);
  // Older clients send Latin-1.
  const text = bytes?.toString(isUtf8(bytes) ? 'utf8' : 'latin1') ?? '';
  const colon = text.indexOf(':');
  return colon === -1
    ? MALFORMED
    : { username: text.slice(0, colon), password: text.slice(colon + 1) };
}

function apiKey({ name = '', in: place }: SecurityScheme, limits: Limits): Extractor | undefined {
  const header = name.toLowerCase();
  const extractors: Record<string, Extractor> = {
    header(req) {
      const value = req.headers[header];
      return typeof value === 'string' && value !== '' ? value : undefined;
    },
    cookie: (req) => readCookies(req.headers.cookie).get(name)?.[0] || undefined,
    query(req) {
      const pairs = readPairs(queryOf(req.url), 'query', limits, (raw) => raw);
      const [first, second] = pairs.filter(([key]) => decodeComponent(key, 'query', true) === name);
      if (second) return MALFORMED;
      return first?.[1] ? decodeComponent(first[1], 'query') : undefined;
    },
  };
  return name && place && Object.hasOwn(extractors, place) ? extractors[place] : undefined;
}

/** The name that a scheme has in `Authorization` and `WWW-Authenticate`, if it uses them. */
export function httpSchemeOf({ type, scheme }: SecurityScheme): string | undefined {
  if (type === 'oauth2' || type === 'openIdConnect') return 'bearer';
  return type === 'http' ? scheme?.toLowerCase() : undefined;
}

/** Nothing for a scheme whose credential is not in the request, such as mutual TLS. */
export function extractorFor(scheme: SecurityScheme, limits: Limits): Extractor | undefined {
  if (scheme.type === 'apiKey') return apiKey(scheme, limits);
  const name = httpSchemeOf(scheme);
  if (name === 'bearer') return bearerToken;
  if (name === 'basic') return basicCredentials;
  return name ? (req) => authorizationOf(req, name) : undefined;
}

/** The query parameters that carry API keys. */
export function queryCredentials(schemes: Iterable<{ scheme: SecurityScheme }>): string[] {
  return [...schemes].flatMap(({ scheme }) =>
    scheme.in === 'query' && scheme.name ? scheme.name : [],
  );
}
