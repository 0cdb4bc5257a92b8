import { once } from 'node:events';
import { Agent, request } from 'node:http';

/** A client that sends a path exactly as given, and gives the headers as they were on the wire. */
export async function connect(server) {
  if (!server.listening) await once(server, 'listening');
  const agent = new Agent({ keepAlive: true });
  const { port } = server.address();
  return {
    async ask({ method = 'GET', path = '/', headers = {}, body = undefined }) {
      const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
      const all = { host: 'twin.test', ...length, ...headers };
      const sent = request({ host: '127.0.0.1', port, agent, method, path, headers: all });
      const [response] = await once(sent.end(body), 'response');
      const { rawHeaders } = response;
      return {
        status: response.statusCode,
        headers: Object.fromEntries<any>(
          Object.entries(response.headers).filter(([name]) => name !== 'date'),
        ),
        headerNames: rawHeaders.filter((_, at) => at % 2 === 0),
        text: Buffer.concat(await response.toArray()).toString(),
      };
    },
    close() {
      agent.destroy();
      server.closeAllConnections();
      server.close();
    },
  };
}
