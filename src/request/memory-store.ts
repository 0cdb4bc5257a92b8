import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { UploadBudget, type Claim } from '../context/upload-budget.js';
import { exchangeOf } from '../response/exchange.js';
import { once } from '../startup/once.js';
import type { FileStore } from './file-store.js';
import { tooSlow } from './refusals.js';

function memoryStore(req: Request, budget: UploadBudget, { uploadMemoryBytes }: Limits): FileStore {
  const unfinished = new Set<Buffer[]>();
  let claim: Claim;
  return {
    begin(bytes, fail) {
      const limit = `the uploadMemoryBytes limit of ${uploadMemoryBytes} bytes`;
      claim = budget.claim(bytes, {
        isAnswered: () => req.res!.headersSent,
        evict: () => fail(tooSlow(req, `The upload stalled while others waited under ${limit}`)),
      });
      return budget.turn(claim);
    },
    open(name, type) {
      const chunks: Buffer[] = [];
      unfinished.add(chunks);
      return {
        write: (chunk) => void chunks.push(chunk),
        end(done) {
          unfinished.delete(chunks);
          done(new File(chunks.splice(0), name, { type }));
        },
      };
    },
    pace: (bytes) => budget.receive(claim, bytes),
    finish: () => budget.complete(claim),
    discard() {
      for (const chunks of unfinished) chunks.length = 0;
      budget.release(claim);
    },
  };
}

/** Uploads share their bootstrap's budget. A validator that is under none has one of its own. */
export function memoryStores(limits: Limits): (req: Request) => FileStore {
  const own = once(() => new UploadBudget(limits.uploadMemoryBytes));
  return (req) => {
    const policy = exchangeOf(req).policy as { uploadBudget?: UploadBudget } | undefined;
    return memoryStore(req, policy?.uploadBudget ?? own(), limits);
  };
}
