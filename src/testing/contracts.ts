import type { Application, Request } from 'express';
import type { ApiOperation } from '../client/api.js';
import { Planner } from '../client/planner.js';
import { mountsOf, type MountedRoute } from '../declaration/mounted-routes.js';
import type { RouteRecord } from '../declaration/record.js';
import { RECORD } from '../express/layers.js';
import type { SwaggerConfig } from '../openapi/types.js';
import { SchemaSet } from '../spec-first/check/schema-set.js';
import { loadSpec } from '../spec-first/load/load-spec.js';
import { configOf, settingsOf, writeDocument } from '../swagger/document.js';
import { candidatesOf } from '../swagger/operation-index.js';

/** A part of an app's document, ready to be called and checked by. */
export interface Contract {
  operations: readonly ApiOperation[];
  planner: Planner;
  schemas: SchemaSet;
}

export interface Documented extends Contract {
  entry: ApiOperation;
}

/** A route as it is served, even if the document hides it or shows it elsewhere. */
function asServed(route: MountedRoute): MountedRoute {
  const { hidden, servers, pathOverride, ...oapi } = route.record.oapi;
  if (pathOverride)
    oapi.parameters = oapi.parameters?.filter((one) => Reflect.get(one, 'in') !== 'path');
  return { ...route, record: { ...route.record, oapi } };
}

function matches(template: string, path: string): boolean {
  const pieces = template.split(/{.+?}/).map((text) => text.replace(/[^\w/]/g, '\\$&'));
  return new RegExp(`^${pieces.join('[^/]+')}/?$`).test(path);
}

/** Describes an app a route at a time, so that a test pays only for the routes that it calls. */
export class Contracts {
  readonly #app: Application;
  readonly #byRecord = new Map<RouteRecord, Map<string, Promise<Contract>>>();
  #given: Promise<Contract> | undefined;

  constructor(app: Application) {
    this.#app = app;
  }

  get routes(): MountedRoute[] {
    return mountsOf(this.#app).routes;
  }

  of(route: MountedRoute): Promise<Contract> {
    const { record, prefix } = route;
    const byPrefix = this.#byRecord.get(record) ?? new Map<string, Promise<Contract>>();
    const { paths, servers, ...config } = configOf(this.#app);
    const contract = byPrefix.get(prefix) ?? this.#describe([asServed(route)], config);
    this.#byRecord.set(record, byPrefix.set(prefix, contract));
    return contract;
  }

  /** The operation that a request was for, once it has been answered. */
  async find(req: Request, path: string): Promise<Documented | undefined> {
    const method = req.method.toLowerCase();
    const reached = req.route?.[RECORD] as RouteRecord | undefined;
    const isAtPath = (route: MountedRoute): boolean =>
      candidatesOf(route).some((candidate) => candidate.matches(path));
    // With no route reached, a middleware has answered in its place.
    const routes = this.routes.filter(({ record }) =>
      req.route ? record === reached : record.method === method,
    );
    const route = routes.find(isAtPath) ?? (reached && routes[0]);
    if (route) {
      const contract = route.record.oapi.hidden ? undefined : await this.of(route);
      const entry = contract?.operations[0];
      return entry && { ...contract, entry };
    }

    const config = configOf(this.#app);
    if (!config.paths) return undefined;
    const contract = await (this.#given ??= this.#describe([], config));
    const base = new URL(`${contract.planner.api.baseUrl}/`, 'http://host').pathname.slice(0, -1);
    const [entry] = contract.operations
      .filter((one) => one.method === method && matches(base + one.path, path))
      .sort((a, b) => a.path.split('{').length - b.path.split('{').length);
    return entry && { ...contract, entry };
  }

  async #describe(routes: MountedRoute[], config: SwaggerConfig): Promise<Contract> {
    const document = JSON.parse(writeDocument(routes, config, settingsOf(this.#app))) as object;
    const spec = await loadSpec(document, () => {});
    const { operations, definitions } = spec;
    return { operations, planner: new Planner(spec), schemas: new SchemaSet(definitions) };
  }
}
