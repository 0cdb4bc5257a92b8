import { once } from 'node:events';
import { createServer } from 'node:http';
import express from 'express';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createKit } from '../support/kit.js';
import { head, rawClient, start } from '../support/wire.js';

afterEach(() => void vi.unstubAllEnvs());

/** Serves on loopback whatever is asked for, and tells what that was. */
async function addressAskedFor(env, options = {}) {
  for (const name of ['PORT', 'HOST', 'ENV', 'NODE_ENV']) vi.stubEnv(name, env[name]);
  const server = createServer();
  const listen = server.listen.bind(server);
  const spy = vi.spyOn(server, 'listen').mockImplementation(() => listen(0, '127.0.0.1'));
  const running = await createKit().serve(server, { gracefulShutdown: false, ...options });
  await running.close();
  return { ...(spy.mock.calls[0][0] as object), url: running.url.replace(/:\d+$/, '') };
}

describe('serve', () => {
  it('gives the URL, port and server, and logs the URL', async () => {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/' }, () => 'here');
    const { url, port, server } = await start(kit);
    expect(url).toBe(`http://127.0.0.1:${port}`);
    expect(server.address().port).toBe(port);
    expect(kit.logs.info).toEqual([`Listening on ${url}`]);
    const response = await fetch(url);
    expect(await response.json()).toEqual({ status: 'ok', result: 'here' });
    expect(response.headers.has('x-powered-by')).toBe(false);
    expect(response.headers.get('keep-alive')).toBe('timeout=65');
  });

  it('logs nothing when silent', async () => {
    const kit = createKit();
    await (await start(kit, kit.build(), { silent: true })).close();
    expect(Object.values(kit.logs).flat()).toEqual([]);
  });

  it('takes a plain Express app', async () => {
    const app = express().get('/', (_req, res) => res.send('plain'));
    const { url } = await start(createKit(), app);
    expect(await (await fetch(url)).text()).toBe('plain');
  });

  it('takes a server that listens already, and can cut its earlier connections', async () => {
    const server = createServer(() => {}).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const url = `http://127.0.0.1:${(server.address() as any).port}`;
    const client = await rawClient(url);
    client.socket.write(head('GET /'));
    await once(server, 'request');
    const running = await createKit().serve(server, { gracefulShutdown: 0.05 });
    expect(running).toMatchObject({ url, server });
    await running.close();
    expect(await client.closed).toBe('');
  });

  it.each([
    [{}, {}, { port: 3000, host: 'localhost', url: 'http://localhost' }],
    [{ PORT: '', HOST: '' }, {}, { port: 3000, host: 'localhost', url: 'http://localhost' }],
    [{ NODE_ENV: 'production' }, {}, { port: 3000, host: undefined, url: 'http://localhost' }],
    [{ ENV: 'prod', HOST: '::1' }, {}, { port: 3000, host: '::1', url: 'http://[::1]' }],
    [{ PORT: '81', HOST: '0.0.0.0' }, {}, { port: 81, host: '0.0.0.0', url: 'http://localhost' }],
    [
      { PORT: '81', HOST: 'a' },
      { port: 0, hostname: 'b' },
      { port: 0, host: 'b', url: 'http://b' },
    ],
    [{}, { port: '82', hostname: '::' }, { port: 82, host: '::', url: 'http://localhost' }],
  ])('chooses its address from %j and %j', async (env, options, expected) => {
    expect(await addressAskedFor(env, options)).toEqual(expected);
  });

  it('rejects on a taken port, logs no success and handles no signal', async () => {
    const { port } = await start(createKit());
    const kit = createKit();
    const listeners = process.listenerCount('SIGTERM');
    const second = kit.serve(kit.build(), { port, hostname: '127.0.0.1', gracefulShutdown: true });
    await expect(second).rejects.toMatchObject({ code: 'EADDRINUSE' });
    expect(kit.logs.info).toEqual([]);
    expect(process.listenerCount('SIGTERM')).toBe(listeners);
  });

  it('logs a later error of the server, and goes on', async () => {
    const kit = createKit();
    const { server, url } = await start(kit);
    server.emit('error', new Error('accept EMFILE'));
    expect(kit.logs.error).toEqual([expect.stringContaining('accept EMFILE')]);
    expect((await fetch(url)).status).toBe(404);
  });

  it.each([
    [{ host: 'a' }, /KEY_UNKNOWN.*"host"/],
    [{ onShutdwn() {} }, /Did you mean "onShutdown"/],
    [{ port: 'eighty' }, /port must be a whole number/],
    [{ port: 70_000 }, /port must be a whole number/],
    [{ port: NaN }, /port must be a whole number/],
    [{ gracefulShutdown: -1 }, /gracefulShutdown must be/],
    [{ gracefulShutdown: '5' }, /gracefulShutdown must be/],
    [{ gracefulShutdown: Infinity }, /gracefulShutdown must be/],
    [{ onShutdown: true }, /onShutdown must be a function/],
  ])('rejects %j', async (options, message) => {
    const kit = createKit();
    await expect(kit.serve(kit.build(), options)).rejects.toThrow(message);
  });

  it('names PORT when that is what is wrong', async () => {
    await expect(addressAskedFor({ PORT: 'tcp://a:80' })).rejects.toThrow(/variable PORT/);
  });

  it('rejects a chain that was not built', async () => {
    const kit = createKit();
    await expect(kit.serve(kit.expressiveServer())).rejects.toThrow(/APP_INVALID.*build\(\)/);
  });

  it.each([
    [{}, undefined, 1],
    [{ CI: 'false' }, undefined, 1],
    [{ CI: 'true' }, undefined, 0],
    [{ NODE_ENV: 'test' }, undefined, 0],
    [{ CI: '1', NODE_ENV: 'test' }, true, 1],
    [{ CI: '1' }, 2, 1],
    [{}, false, 0],
    [{}, 0, 0],
  ])('under %j with gracefulShutdown %j adds %i handlers', async (env, gracefulShutdown, added) => {
    for (const name of ['CI', 'NODE_ENV']) vi.stubEnv(name, env[name]);
    const count = () => [process.listenerCount('SIGINT'), process.listenerCount('SIGTERM')];
    const before = count();
    const kit = createKit();
    const { close } = await start(kit, kit.build(), { gracefulShutdown });
    expect(count()).toEqual(before.map((listeners) => listeners + added));
    await close();
    expect(count()).toEqual(before);
  });
});
