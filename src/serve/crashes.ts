/**
 * Calls `onCrash` in place of Node's exit, for an exception or a rejection that nothing else would
 * take. A standing `uncaughtException` listener would not do: monitoring tools count those, and
 * leave the exit to any that they find. Returns the way to stop.
 */
export function catchCrashes(onCrash: (error: unknown, origin: string) => void): () => void {
  const monitor = (): void => {
    const isTaken =
      process.listenerCount('uncaughtException') > 0 ||
      process.hasUncaughtExceptionCaptureCallback?.();
    if (!isTaken) process.once('uncaughtException', onCrash);
  };
  process.on('uncaughtExceptionMonitor', monitor);
  return () => void process.off('uncaughtExceptionMonitor', monitor);
}
