/**
 * Called by a server once it listens. Under `startServer` it reports its port and ends with its
 * parent; started by hand it prints its URL. It exits in good order, so `--cpu-prof` writes its file.
 */
export function announce(server) {
  const { port } = server.address();
  process.on('SIGINT', () => process.exit());
  if (!process.send) return console.log(`http://127.0.0.1:${port}`);
  process.on('disconnect', () => process.exit());
  process.send({ port });
}
