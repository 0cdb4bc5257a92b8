import { garbageCollector } from './collect-garbage.js';

const MIB = 1024 * 1024;
const REVIEW_MS = 250;
/** An upload is slow if, at its pace, the rest would take more reviews than this: 5 seconds. */
const REVIEWS_TO_FINISH = 20;
/** Less than this between two reviews, which is 16 KiB a second, is a stall. */
const LEAST_GAIN = 4096;
const MAX_STALLS = 12;
/** For how many reviews newcomers may pass an upload that slow ones leave no room for. */
const MAX_PASSED = 120;
/** Any connection may hold this much in its buffers, whether it is read or not. */
const UNCOUNTED_BYTES = 64 * 1024;
/**
 * Uploads that begin together end together, and their handlers then all make copies at once. So only
 * this much begins between two reviews, unless it has ended. No upload counts for over a third.
 */
const STARTING_BYTES = 24 * MIB;
const BYTES_BETWEEN_COLLECTIONS = 24 * MIB;

export interface Uploader {
  /** Whether the response has begun. From then on, it is the client that takes the time. */
  isAnswered(): boolean;
  /** Ends an upload that has stalled with memory that others wait for. */
  evict(): void;
}

/** One upload's share. Only the budget reads and writes it. */
export interface Claim {
  readonly uploader: Uploader;
  /** The most that it will hold, within the budget. */
  need: number;
  /** What it counts for: `need` while it has its turn, and else what it holds. */
  charged: number;
  hasTurn: boolean;
  received: number;
  isWhole: boolean;
  /** `received` at the last review of this turn. */
  reviewed: number | undefined;
  stalls: number;
  waited: number;
}

function startingBytes(need: number): number {
  return Math.min(need, STARTING_BYTES / 3);
}

/**
 * Shares memory between uploads. One is read only while there is room for all of it, so they cannot
 * fill the budget half-read and wait for each other. While others wait, a slow one gives back the
 * room that it has not filled.
 */
export class UploadBudget {
  readonly #bytes: number;
  readonly #begun = new Set<Claim>();
  readonly #waiting = new Map<Claim, () => void>();
  readonly #collect = garbageCollector();
  #reviews: NodeJS.Timeout | undefined;
  /** Whether an upload waits for want of room. */
  #isFull = false;
  /** How much more may come before the rush that made uploads wait counts as over. */
  #rushBytes = 0;
  #uncollected = 0;

  constructor(bytes: number) {
    this.#bytes = bytes;
  }

  /** An upload that is larger than the budget claims all of it, and so runs alone. */
  claim(bytes: number, uploader: Uploader): Claim {
    const need = Math.min(bytes, this.#bytes);
    const progress = { received: 0, isWhole: false, reviewed: undefined, stalls: 0, waited: 0 };
    return { uploader, need, charged: 0, hasTurn: false, ...progress };
  }

  /** Resolves when there is room for all of the upload, or when it is released. */
  turn(claim: Claim): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting.set(claim, resolve);
      this.#admit();
      if (this.#waiting.size > 0)
        this.#reviews ??= setInterval(() => this.#review(), REVIEW_MS).unref();
    });
  }

  /** Counts bytes that came. Gives a promise if the next ones must wait. */
  receive(claim: Claim, bytes: number): Promise<void> | void {
    claim.received += bytes;
    this.#rushBytes = this.#waiting.size > 0 ? this.#bytes : this.#rushBytes - bytes;
    this.#uncollected = this.#rushBytes > 0 ? this.#uncollected + bytes : 0;
    if (this.#uncollected > BYTES_BETWEEN_COLLECTIONS && this.#collect()) this.#uncollected = 0;
    if (claim.hasTurn) return;
    if (!this.#fits(claim, this.#charges().all)) return this.turn(claim);
    this.#chargeAsFilled(claim);
  }

  /** Gives back what a whole upload did not need. Gives a promise if its handler must wait. */
  complete(claim: Claim): Promise<void> | void {
    claim.isWhole = true;
    claim.need = Math.min(claim.need, claim.received);
    if (!claim.hasTurn) return this.turn(claim);
    claim.charged = claim.need;
    this.#admit();
  }

  release(claim: Claim): void {
    this.#waiting.get(claim)?.();
    this.#waiting.delete(claim);
    this.#begun.delete(claim);
    this.#admit();
  }

  #charges(): { all: number; slow: number; starting: number } {
    const sums = { all: 0, slow: 0, starting: 0 };
    for (const { charged, hasTurn, isWhole, reviewed } of this.#begun) {
      sums.all += charged;
      if (!hasTurn) sums.slow += charged;
      else if (!isWhole && reviewed === undefined) sums.starting += startingBytes(charged);
    }
    return sums;
  }

  #fits({ need, charged }: Claim, taken: number): boolean {
    return taken - charged + need <= this.#bytes;
  }

  #chargeAsFilled(claim: Claim): void {
    claim.hasTurn = false;
    claim.charged = claim.received > UNCOUNTED_BYTES ? Math.min(claim.received, claim.need) : 0;
  }

  /** In order of arrival, except that nobody queues behind one that waits for slow uploads. */
  #admit(): void {
    this.#isFull = false;
    if (this.#waiting.size === 0) return;
    let { all, slow, starting } = this.#charges();
    let takesNewcomers = true;
    for (const [claim, wake] of this.#waiting) {
      if (!takesNewcomers && !this.#begun.has(claim)) continue;
      if (!this.#fits(claim, all)) {
        this.#isFull = true;
        if (this.#fits(claim, slow)) return;
        takesNewcomers &&= claim.waited < MAX_PASSED;
        continue;
      }
      if ((starting += startingBytes(claim.need)) > STARTING_BYTES) return;
      all += claim.need - claim.charged;
      slow -= claim.charged;
      Object.assign(claim, { charged: claim.need, hasTurn: true, reviewed: undefined });
      this.#begun.add(claim);
      this.#waiting.delete(claim);
      wake();
    }
  }

  /** Counts reviews and reads no clock: while the process is busy, every client looks slow. */
  #review(): void {
    if (this.#waiting.size === 0) return (this.#reviews = void clearInterval(this.#reviews));
    for (const claim of this.#waiting.keys()) claim.waited++;
    for (const claim of [...this.#begun]) {
      if (this.#waiting.has(claim)) continue;
      if (!claim.isWhole) this.#checkPace(claim);
      else if (claim.uploader.isAnswered()) this.#begun.delete(claim);
    }
    this.#admit();
  }

  #checkPace(claim: Claim): void {
    const { received, reviewed, need } = claim;
    claim.reviewed = received;
    if (reviewed === undefined) return;
    const gain = received - reviewed;
    claim.stalls = gain < LEAST_GAIN ? claim.stalls + 1 : 0;
    if (claim.stalls > 0 || gain * REVIEWS_TO_FINISH < need - received) this.#chargeAsFilled(claim);
    if (claim.stalls >= MAX_STALLS && claim.charged > 0 && this.#isFull) claim.uploader.evict();
  }
}
