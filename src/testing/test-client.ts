import type { Application, Request, Response } from 'express';
import { exchangeOf, type StandIns } from '../response/exchange.js';
import { isDependency } from '../router/needs/needs-in.js';
import { checkOption } from '../startup/check-options.js';
import { checkApp } from '../swagger/document.js';
import { fetchThrough } from './app-fetch.js';
import { callRoute } from './call-route.js';
import { checkReply } from './check-reply.js';
import { Contracts } from './contracts.js';
import { sendInMemory } from './send-in-memory.js';
import type { TestClient } from './types.js';

function clientWith(app: Application, contracts: Contracts, standIns: StandIns): TestClient {
  const send = fetchThrough(async (outgoing) => {
    let received: Request | undefined;
    // The stand-ins are put on the request here, and so are in nothing that crosses a wire.
    const reply = await sendInMemory((req, res) => {
      received = req as Request;
      exchangeOf(received, res as Response).standIns = standIns;
      app(req as Request, res as Response);
    }, outgoing);
    const documented = received && (await contracts.find(received, outgoing.url.pathname));
    return documented ? checkReply(documented, outgoing, reply) : reply;
  });
  return {
    fetch: send,
    call: (route, ...rest) => callRoute(contracts, send, route, ...rest) as never,
    as: (caller) => clientWith(app, contracts, { ...standIns, caller: caller || undefined }),
    with(dependency, value) {
      const made = 'what defineDependency made';
      checkOption(isDependency(dependency), 'with()', 'the first argument', made);
      const dependencies = new Map(standIns.dependencies).set(dependency, value);
      return clientWith(app, contracts, { ...standIns, dependencies });
    },
  };
}

/**
 * A client that calls an app in the same process, with no port, and checks each reply against the
 * app's document.
 *
 * @example const { data, error } = await testClient(app).as(ada).call(readBook, { params: { id: 1 } })
 */
export function testClient(app: Application): TestClient {
  checkApp(app, 'testClient()');
  return clientWith(app, new Contracts(app), { dependencies: new Map() });
}
