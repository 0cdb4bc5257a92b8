/** Counts work that a shutdown waits for. */
export class PendingWork {
  #count = 0;

  get count(): number {
    return this.#count;
  }

  /** Counts a promise until it settles. Its failure stays its owner's to handle. */
  track<Work>(work: Work): Work {
    if (typeof (work as Partial<PromiseLike<unknown>> | undefined)?.then !== 'function')
      return work;
    // A lazy thenable, such as a query, would run again for a second `then`.
    const promise = Promise.resolve(work);
    const done = (): void => void this.#count--;
    this.#count++;
    promise.then(done, done);
    return promise as Work;
  }
}
