import type { IncomingMessage, Server as HttpServer, ServerResponse } from 'node:http';
import type { Server } from 'node:net';
import type { Connections, HttpSocket } from './connections.js';
import { endEventStreams, type OpenStream } from './end-streams.js';

const SWEEP_MS = 25;
/** For a request that is already on its way to an idle socket. */
const GRACE_MS = 100;
/** For a client to take the last bytes of an event stream, or to close its side of a socket. */
const LINGER_MS = 1000;
/** Node's default backlog. */
const MAX_WAITING = 511;

/** Closing a port resets the connections that wait in its queue, and Node takes one a turn. */
function afterBacklog(server: Server, then: () => void): void {
  let arrived = true;
  let turns = 0;
  const note = (): void => void (arrived = true);
  const turn = (): void => {
    if (arrived && turns++ <= MAX_WAITING) {
      arrived = false;
      setImmediate(turn);
    } else {
      server.off('connection', note);
      then();
    }
  };
  server.on('connection', note);
  setImmediate(turn);
}

/** Only the newest response of a socket may say `Connection: close`, or a pipelined one is lost. */
function announceClose({ _httpMessage: res, parser }: HttpSocket): void {
  if (res && !res.headersSent && (parser?.incoming ?? res.req) === res.req) {
    res.shouldKeepAlive = false;
  }
}

function onLateRequest(req: IncomingMessage, res: ServerResponse): void {
  if (req.httpVersionMajor !== 1) return;
  const earlier = (req.socket as HttpSocket)._httpMessage;
  if (earlier && !earlier.headersSent) earlier.shouldKeepAlive = true;
  res.shouldKeepAlive = false;
}

/**
 * Tells how long something has been passed to it, once a sweep. It counts sweeps and reads no clock:
 * while the process is busy, a socket looks idle though a request waits in it.
 */
function stopwatch(): (item: object) => number {
  const elapsed = new WeakMap<object, number>();
  return (item) => {
    const ms = elapsed.get(item) ?? 0;
    elapsed.set(item, ms + SWEEP_MS);
    return ms;
  };
}

function createSweep(connections: Connections): () => void {
  const server = connections.server as Partial<HttpServer>;
  const [unusedFor, idleFor, endedFor] = [stopwatch(), stopwatch(), stopwatch()];
  const cutIfLingering = (item: OpenStream): unknown =>
    endedFor(item) > LINGER_MS && item.destroy();
  return () => {
    endEventStreams(connections).forEach(cutIfLingering);
    for (const session of connections.sessions) if (idleFor(session) >= GRACE_MS) session.close();
    for (const socket of connections.sockets) {
      announceClose(socket);
      // Node counts neither a socket that never spoke nor an upgraded one as idle.
      const unused = socket.bytesRead === 0 || socket.parser === null;
      if (unused && unusedFor(socket) >= GRACE_MS) socket.destroy();
      if (socket.writableFinished) cutIfLingering(socket);
    }
    if (!connections.canSpare()) return;
    connections.sparing(
      (socket) => Boolean(socket._httpMessage) || idleFor(socket) < GRACE_MS,
      () => server.closeIdleConnections?.(),
    );
  };
}

/** Stops accepting, and resolves when the last connection has closed. No request is cut. */
export function drain(connections: Connections): Promise<void> {
  const { server } = connections;
  const sweep = createSweep(connections);
  // On an HTTP/2 server that works with streams, a listener would switch another API on.
  if (server.listenerCount('request') > 0) server.prependListener('request', onLateRequest);
  sweep();
  const timer = setInterval(sweep, SWEEP_MS);
  return new Promise((resolve) => {
    const closed = (): void => {
      clearInterval(timer);
      server.off('request', onLateRequest);
      resolve();
    };
    afterBacklog(server, function closePort() {
      if (!connections.canSpare()) return void setTimeout(closePort, SWEEP_MS);
      connections.sparing(
        () => true,
        () => server.close(closed),
      );
    });
  });
}
