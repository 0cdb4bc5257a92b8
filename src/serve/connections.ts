import type { IncomingMessage, Server as HttpServer, ServerResponse } from 'node:http';
import type { Http2Session, Http2Stream } from 'node:http2';
import { Server, type Socket } from 'node:net';
import { noteAbandoned } from './abandoned.js';

/** Node's own notes on an HTTP/1 socket. Reading them at shutdown saves tracking each request. */
export type HttpSocket = Socket & {
  /** The response that is being made or sent. */
  _httpMessage?: (ServerResponse & { _header?: string | null }) | null;
  /** `incoming` is the newest request. The parser is null after an upgrade. */
  parser?: { incoming?: IncomingMessage | null } | null;
};

function keep<Item extends NodeJS.EventEmitter>(
  items: Set<Item>,
  onClose?: (item: Item) => void,
): (item: Item) => void {
  return (item) => {
    items.add(item);
    item.once('close', () => (items.delete(item), onClose?.(item)));
  };
}

/** What is open on a server. Under TLS, `sockets` has both the raw socket and the secure one. */
export class Connections {
  readonly sockets = new Set<HttpSocket>();
  readonly sessions = new Set<Http2Session>();
  readonly streams = new Set<Http2Stream>();

  constructor(readonly server: Server & Partial<Pick<HttpServer, 'closeAllConnections'>>) {
    const keepSocket = keep(this.sockets, ({ _httpMessage }) => noteAbandoned(_httpMessage));
    server.on('connection', keepSocket);
    server.on('secureConnection', keepSocket);
    server.on('session', (session: Http2Session) => {
      keep(this.sessions)(session);
      session.on('stream', keep(this.streams));
    });
  }

  /** Bun's own server closes sockets with no call of `destroy`, so there `sparing` has to wait. */
  canSpare(): boolean {
    if ((this.server as object) instanceof Server) return true;
    const isSending = ({ _httpMessage: res }: HttpSocket): boolean =>
      res?.writableEnded === true && !res.writableFinished;
    return ![...this.sockets].some(isSending);
  }

  /**
   * Runs one of Node's ways to close idle sockets, and keeps it off some. Node takes a socket for
   * idle once `end` was called on its response, though megabytes may still wait to be sent.
   */
  sparing(isSpared: (socket: HttpSocket) => boolean, close: () => void): void {
    const spared = [...this.sockets].filter(isSpared);
    const originals = spared.map(({ destroy }) => destroy);
    for (const socket of spared) socket.destroy = () => socket;
    try {
      close();
    } finally {
      spared.forEach((socket, at) => (socket.destroy = originals[at]!));
    }
  }

  cut(): void {
    for (const session of this.sessions) session.destroy();
    for (const socket of this.sockets) socket.destroy();
    // For those of a server that was listening before it was handed over.
    this.server.closeAllConnections?.();
  }
}
