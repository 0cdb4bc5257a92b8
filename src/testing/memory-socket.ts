import { Duplex } from 'node:stream';

const LOOPBACK = { address: '127.0.0.1', family: 'IPv4', port: 0 };

/** Through a promise, since a test's fake timers may hold back all other ways to wait. */
function later(action: () => unknown): void {
  void Promise.resolve().then(action);
}

/** One end of a connection that never leaves the process, with as much of a socket as apps use. */
export class MemorySocket extends Duplex {
  readonly remoteAddress = LOOPBACK.address;
  readonly remoteFamily = LOOPBACK.family;
  readonly remotePort = LOOPBACK.port;
  readonly localAddress = LOOPBACK.address;
  readonly localPort = LOOPBACK.port;
  /** What makes `req.secure` true. */
  encrypted = false;
  bytesRead = 0;
  #peer!: MemorySocket;
  /** Lets the peer write on, once this end has room. */
  #resumePeer: (() => void) | undefined;

  static pair(): [MemorySocket, MemorySocket] {
    const [one, other] = [new MemorySocket(), new MemorySocket()];
    one.#peer = other;
    other.#peer = one;
    return [one, other];
  }

  override _read(): void {
    const resume = this.#resumePeer;
    this.#resumePeer = undefined;
    resume?.();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    const peer = this.#peer;
    // As over a network, the other end never runs inside the call that writes to it.
    later(() => {
      peer.bytesRead += chunk.length;
      if (peer.destroyed || peer.push(chunk)) done();
      else peer.#resumePeer = done;
    });
  }

  override _final(done: () => void): void {
    this.#peer.push(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    // Behind what has been written.
    later(() => this.#peer.push(null));
    this._read();
    done(error);
  }

  address(): typeof LOOPBACK {
    return LOOPBACK;
  }

  destroySoon(): void {
    this.end(() => this.destroy());
  }

  setTimeout(): this {
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }
}
