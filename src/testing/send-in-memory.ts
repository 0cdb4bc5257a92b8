import { createServer, request, type IncomingMessage, type RequestListener } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { MemorySocket } from './memory-socket.js';

/** A request whose body is at hand, or is a stream. */
export interface Outgoing {
  url: URL;
  method: string;
  headers: Headers;
  body: Buffer | ReadableStream | undefined;
  signal: AbortSignal;
}

/** No socket holds the process open while an answer is awaited, and a deadline's timer does not. */
async function staying<Value>(pending: Promise<Value>): Promise<Value> {
  const { port1 } = new MessageChannel();
  port1.ref();
  try {
    return await pending;
  } finally {
    port1.close();
  }
}

/** What `fetch` rejects with. */
function broken(message: string, cause: unknown, signal: AbortSignal): unknown {
  return signal.aborted ? signal.reason : new TypeError(message, { cause });
}

function bodyOf(reply: IncomingMessage, signal: AbortSignal): ReadableStream<Uint8Array> {
  const coding = `${reply.headers['content-encoding']}`;
  const decoder = /^(gzip|deflate)$/.test(coding)
    ? createUnzip()
    : coding === 'br' && createBrotliDecompress();
  const chunks = (decoder ? pipeline(reply, decoder, () => {}) : reply)[Symbol.asyncIterator]();
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await staying(chunks.next()).catch((cause: unknown) => {
          throw broken('terminated', cause, signal);
        });
        if (done) controller.close();
        else controller.enqueue(value as Uint8Array);
      },
      cancel: () => void reply.destroy(),
    },
    { highWaterMark: 0 },
  );
}

function toResponse(reply: IncomingMessage, { method, signal }: Outgoing): Response {
  const { statusCode: status, statusMessage: statusText, headersDistinct } = reply;
  const headers = Object.entries(headersDistinct).flatMap(([name, values]) =>
    values!.map((value) => [name, value]),
  );
  const isEmpty = method === 'HEAD' || [204, 205, 304].includes(status!);
  if (isEmpty) reply.resume();
  return new Response(isEmpty ? null : bodyOf(reply, signal), { status, statusText, headers });
}

/** Sends one request through Node's own HTTP client and server. That server never listens. */
export async function sendInMemory(
  listener: RequestListener,
  outgoing: Outgoing,
): Promise<Response> {
  const { url, method, body, signal } = outgoing;
  signal.throwIfAborted();
  const [near, far] = MemorySocket.pair();
  far.encrypted = url.protocol === 'https:';
  createServer(listener).emit('connection', far);

  const headers = { host: url.host, accept: '*/*', ...Object.fromEntries(outgoing.headers) };
  const path = url.pathname + url.search;
  const sending = request({ method, path, headers, signal, createConnection: () => near });
  const replied = new Promise<IncomingMessage>((resolve, reject) => {
    sending.on('response', resolve);
    sending.on('error', (cause) => reject(broken('fetch failed', cause, signal)));
  });
  if (body instanceof Buffer) sending.setHeader('content-length', body.length).end(body);
  else if (!body) sending.end();
  else {
    sending.setHeader('transfer-encoding', 'chunked');
    pipeline(Readable.from(body), sending, () => {});
  }
  return toResponse(await staying(replied), outgoing);
}
