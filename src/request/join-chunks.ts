const PASSED_AS_THEY_COME = 1024;
const BLOCK_BYTES = 4096;

/**
 * Each Buffer costs over a hundred bytes of heap, so a body that is sent a byte at a time would
 * take a hundred times its size. Once a body has come in many pieces, the small ones are joined.
 */
export class ChunkJoiner {
  #count = 0;
  #held: Buffer[] = [];
  #heldBytes = 0;

  /** The next piece to pass on, if one is ready. */
  add(chunk: Buffer): Buffer | undefined {
    if (++this.#count <= PASSED_AS_THEY_COME) return chunk;
    this.#held.push(chunk);
    return (this.#heldBytes += chunk.length) < BLOCK_BYTES ? undefined : this.flush();
  }

  flush(): Buffer | undefined {
    const held = this.#held;
    if (held.length === 0) return undefined;
    this.#held = [];
    this.#heldBytes = 0;
    return held.length === 1 ? held[0] : Buffer.concat(held);
  }
}
