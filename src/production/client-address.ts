import { isIP, isIPv4 } from 'node:net';
import type { RequestHandler } from 'express';

/** One spelling for each address. Proxies add a port, brackets or quotes, and vary the zeros. */
function plainAddress(spelt: string): string {
  if (isIPv4(spelt)) return spelt;
  const text = spelt.replace(/^"(.*)"$/, '$1');
  const inBrackets = /^\[(.*)\](:\d+)?$/.exec(text)?.[1];
  const address = inBrackets ?? (isIP(text) ? text : text.replace(/:\d+$/, ''));
  if (isIP(address) !== 6) return isIPv4(address) ? address : spelt;
  // The library reads a mapped IPv4 address in any spelling.
  if (address.includes('.')) return address;
  return new URL(`http://[${address.replace(/%.*/, '')}]`).hostname.slice(1, -1);
}

/**
 * Shows a limiter `req.ip` in that spelling, or each new port would be a new client. A key
 * generator of our own would lose the library's checks of `trust proxy`, and not help the user's.
 */
export function withPlainAddress(limiter: RequestHandler): RequestHandler {
  return function rateLimit(req, res, next) {
    const spelt = req.ip;
    const value = spelt && plainAddress(spelt);
    if (value === spelt) return limiter(req, res, next);
    const own = Object.getOwnPropertyDescriptor(req, 'ip');
    Reflect.defineProperty(req, 'ip', { value, configurable: true });
    return limiter(req, res, (signal?: unknown) => {
      if (own) Reflect.defineProperty(req, 'ip', own);
      else Reflect.deleteProperty(req, 'ip');
      next(signal);
    });
  };
}
