const CLEAR_LINE = '\r\u001b[2K';

/** Shows the seconds that a shutdown has left, on a terminal only. Returns the way to stop. */
export function showCountdown(seconds: number): () => void {
  const { stdout } = process;
  if (!stdout.isTTY) return () => {};
  let left = Math.ceil(seconds);
  const draw = (): void => {
    const text = `Shutting down: ${Math.max(left--, 0)}s left. Press Ctrl+C to force it.`;
    stdout.write(`${CLEAR_LINE}${text} `);
  };
  draw();
  const timer = setInterval(draw, 1000);
  return () => {
    clearInterval(timer);
    stdout.write(CLEAR_LINE);
  };
}
