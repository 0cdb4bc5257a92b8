import type { Outgoing } from './send-in-memory.js';

export const ORIGIN = 'http://localhost';

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;

async function toOutgoing(request: Request, isStream: boolean): Promise<Outgoing> {
  const { method, headers, signal } = request;
  const body = request.body && (isStream ? request.body : Buffer.from(await request.arrayBuffer()));
  return { url: new URL(request.url), method, headers, signal, body: body ?? undefined };
}

function redirected(outgoing: Outgoing, status: number, url: URL): Outgoing {
  const { method } = outgoing;
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
  if (!becomesGet) return { ...outgoing, url };
  const headers = new Headers(
    [...outgoing.headers].filter(([name]) => !name.startsWith('content-')),
  );
  return { ...outgoing, url, method: 'GET', headers, body: undefined };
}

/** A `fetch` that gives every request to `send`. A redirect to another origin is not followed. */
export function fetchThrough(send: (outgoing: Outgoing) => Promise<Response>): typeof fetch {
  return async (input, init) => {
    const target = input instanceof Request ? input : new URL(input, ORIGIN);
    const request = new Request(target, { duplex: 'half', ...init });
    let outgoing = await toOutgoing(request, Symbol.asyncIterator in Object(init?.body));
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const response = await send(outgoing);
      const { status, headers } = response;
      const location = REDIRECTS.includes(status) && headers.get('location');
      if (location && request.redirect === 'error') break;
      const next = location && request.redirect === 'follow' && new URL(location, outgoing.url);
      if (!next || next.origin !== outgoing.url.origin) {
        const facts = { url: { value: outgoing.url.href }, redirected: { value: hops > 0 } };
        return Object.defineProperties(response, facts);
      }
      await response.body?.cancel();
      outgoing = redirected(outgoing, status, next);
    }
    throw new TypeError('fetch failed', { cause: new Error('a redirect that cannot be followed') });
  };
}
