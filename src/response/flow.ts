import type { Response } from 'express';

export interface Flow {
  /** Resolves when the client can take more, or is gone. */
  write(chunk: unknown): Promise<void> | undefined;
}

/** Backpressure for a response that is written piece by piece. */
export function createFlow(res: Response): Flow {
  let resume: (() => void) | undefined;
  // One lasting listener: the compression middleware redirects `on('drain')`, but not `off`.
  // It wakes in a later turn, or a fast source and a fast client would starve all other requests.
  const wake = (): void => void (resume && setImmediate(resume));
  res.on('drain', wake);
  res.on('close', wake);
  return {
    // Only `false` asks for a pause: a serverless adapter's `write` returns nothing.
    write: (chunk) =>
      res.destroyed || res.writableEnded || res.write(chunk) !== false
        ? undefined
        : new Promise((resolve) => (resume = resolve)),
  };
}
