const MAX_BEAT_MS = 20;
/** A stall says less and less about the present. */
const MAX_MEMORY_MS = 1000;
const IDLE_BEATS = 3000;

/**
 * Gives a function that tells whether the event loop is more than `maxMs` behind at this instant.
 * A figure that is sampled would let all in for one period and nobody for the next. This one rises
 * within a turn of the loop, so each turn takes on `maxMs` of work and no more.
 */
export function watchLoopDelay(maxMs: number): () => boolean {
  const beatMs = Math.ceil(Math.min(maxMs / 4, MAX_BEAT_MS));
  let timer: NodeJS.Timeout | undefined;
  let dueAt = 0;
  let behindUntil = 0;
  let unasked = 0;

  function beat(): void {
    const now = performance.now();
    // What has queued up during a stall is read only after this timer.
    const excess = Math.min(now - dueAt - maxMs, MAX_MEMORY_MS);
    behindUntil = Math.max(behindUntil, now + excess);
    dueAt = now + beatMs;
    if (++unasked > IDLE_BEATS) timer = void clearInterval(timer);
  }

  return () => {
    const now = performance.now();
    unasked = 0;
    if (!timer) [timer, dueAt] = [setInterval(beat, beatMs).unref(), now + beatMs];
    return now - dueAt > maxMs || now < behindUntil;
  };
}
