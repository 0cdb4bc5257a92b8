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
  // Bun exits on a rejection without making an exception of it.
  const onRejection = (reason: unknown): void => {
    if (process.listenerCount('unhandledRejection') === 1) onCrash(reason, 'unhandledRejection');
  };
  process.on('uncaughtExceptionMonitor', monitor);
  if (process.versions.bun) process.on('unhandledRejection', onRejection);
  return () => {
    process.off('uncaughtExceptionMonitor', monitor).off('unhandledRejection', onRejection);
  };
}
