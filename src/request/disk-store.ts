import fs from 'node:fs';
import { Readable } from 'node:stream';
import type { Request } from 'express';
import { beforeShutdown } from '../context/lifecycle.js';
import type { TemporaryFiles } from '../context/temporary-files.js';
import { ServiceUnavailableError } from '../errors/classes.js';
import type { FileStore } from './file-store.js';

/** What may wait in memory for the disk, before the client has to. */
const MAX_QUEUED_BYTES = 1024 * 1024;
const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EMFILE', 'ENFILE'];

interface Written {
  path: string;
  stream: fs.WriteStream;
  closed: Promise<void>;
}

/** Left alone, its `code` could pass for that of a failed connection, or its path reach a client. */
function storageError(cause: NodeJS.ErrnoException): Error {
  return NO_ROOM.includes(cause.code!)
    ? new ServiceUnavailableError('The server has no room to store the upload', { cause })
    : new Error('The upload could not be written to the temporary folder', { cause });
}

async function openAsFile({ path, stream }: Written, name: string, type: string): Promise<File> {
  const file = new File([await fs.openAsBlob(path)], name, { type });
  const size = stream.bytesWritten;
  // Node 20 counts a blob's bytes in 32 bits.
  const beyond = file.size !== size && {
    size: { value: size },
    stream: { value: () => Readable.toWeb(fs.createReadStream(path)) },
  };
  // Not enumerable, so that a file that ends up in a response does not show it.
  return Object.defineProperties(file, { path: { value: path }, ...beyond });
}

/** Streams a request's files to temporary ones. */
export function diskStore(req: Request, temporary: TemporaryFiles): FileStore {
  const written: Written[] = [];
  const ready: Promise<unknown>[] = [];
  let fail: (cause: Error) => void;
  let queued = 0;
  let wake: (() => void) | undefined;

  function create(): Written {
    const path = temporary.add();
    const stream = fs.createWriteStream(path, { flags: 'wx', mode: 0o600 }).on('error', fail);
    const file = { path, stream, closed: new Promise<void>((done) => stream.once('close', done)) };
    written.push(file);
    return file;
  }

  async function remove({ path, stream, closed }: Written): Promise<void> {
    stream.destroy();
    // A file that is still being opened would appear after its removal.
    await closed;
    await temporary.remove(path);
  }

  return {
    begin: (_bytes, end) => void (fail = (cause) => end(storageError(cause))),
    open(name, type) {
      const file = create();
      return {
        write(chunk) {
          queued += chunk.length;
          file.stream.write(chunk, () => (queued -= chunk.length) < MAX_QUEUED_BYTES && wake?.());
        },
        end(done) {
          file.stream.end();
          ready.push(file.closed.then(() => openAsFile(file, name, type)).then(done, fail));
        },
      };
    },
    pace: () => (queued < MAX_QUEUED_BYTES ? undefined : new Promise((go) => (wake = go))),
    finish: async () => void (await Promise.all(ready)),
    discard: () => void beforeShutdown(req, Promise.all(written.splice(0).map(remove))),
  };
}
