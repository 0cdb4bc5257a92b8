import type { ServerResponse } from 'node:http';
import { http } from '../startup/node-http.js';
import { once } from '../startup/once.js';
import { unguarded } from './response-methods.js';

// Node 20 ends a response with two writes, the second one empty, and so takes the slower way to the
// socket. Here short text is joined to the head, which `end()` then sends in one. This assumes that
// the head waits in `_header` until then; `nodesEnd` tries that. If not, or where someone has wrapped
// `end`, that method is given the text.

interface Internals {
  _header: string;
  _headerSent: boolean;
  _hasBody: boolean;
  outputData: { data: unknown }[];
}

const nodesEnd = once((): unknown => {
  const { end } = http.OutgoingMessage.prototype;
  if (process.versions.bun || process.versions.deno || !`${end}`.includes('_implicitHeader'))
    return undefined;
  const probe = new http.OutgoingMessage();
  const internals = probe as unknown as Internals;
  internals._header = 'head, body';
  probe.end();
  return internals.outputData.map(({ data }) => data).join('') === 'head, body' ? end : undefined;
});

/** Ends a response that has its `Content-Length` with ASCII text. */
export function endWithText(res: ServerResponse, text: string): void {
  if (unguarded(res, res.end) === nodesEnd() && !res.strictContentLength) {
    res.writeHead(res.statusCode);
    const internals = res as unknown as Internals;
    const { _header: head } = internals;
    // A wrapper of `writeHead` may have changed the status or the framing, or sent the head.
    if (head && internals._hasBody && !res.chunkedEncoding && !internals._headerSent) {
      internals._header = head + text;
      res.end();
      internals._header = head;
      return;
    }
  }
  // Node writes the head in the encoding of the text that follows it.
  res.end(text, 'latin1');
}
