import { JSON_TYPE, RESUMING_TYPE } from '../http/media-type.js';
import type { SecurityScheme, ServerObject } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import type { Api, ApiOperation } from './api.js';
import { bodiesOf, parametersOf, type RequestBodies } from './inputs.js';
import { planFields } from './plan-fields.js';
import { planReplies } from './plan-replies.js';
import { isOurs, repliesOf, type Replies } from './replies.js';
import type { ApiPlan, OperationPlan } from './runtime/plan.js';
import { isFile, Schemas } from './schemas.js';
import { Shapes } from './shapes.js';

const BYTES = 'application/octet-stream';
const REDIRECT = /^30[12378]$/;

export interface Planned {
  plan: OperationPlan;
  bodies: RequestBodies | undefined;
  replies: Replies;
}

function urlOf([server]: readonly ServerObject[] = []): string | undefined {
  return server?.url
    .replace(/{(.+?)}/g, (whole, name: string) => server.variables?.[name]?.default ?? whole)
    .replace(/\/+$/, '');
}

/** The way from the API's first server to an operation's own, on the same host: `/../v2`. */
function detour(base = '', own = base): string {
  const [from, to] = [base.split('/'), own.split('/')];
  const hostOf = (url: string): string => /^([^/]*\/\/[^/]*)?/.exec(url)![0];
  if (hostOf(base) !== hostOf(own)) return '';
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return ['', ...from.slice(shared).fill('..'), ...to.slice(shared)].join('/');
}

/** Nothing for a scheme whose credential is not in the request, such as mutual TLS. */
function planScheme(given: SecurityScheme): ApiPlan['schemes'][string] | undefined {
  const { type, in: place, name = '', scheme = 'bearer' } = given;
  if (type === 'apiKey')
    return [place === 'query' ? place : place === 'cookie' ? 'cookies' : 'headers', name, ''];
  if (type === 'mutualTLS') return undefined;
  const word = type === 'http' ? scheme : 'bearer';
  return ['headers', 'Authorization', `${word.charAt(0).toUpperCase()}${word.slice(1)} `];
}

function planBody(bodies: RequestBodies | undefined): Partial<OperationPlan> {
  if (!bodies) return {};
  const { value, fileTypes } = bodies;
  const bodyType = value?.mediaType ?? fileTypes.find((type) => !type.includes('*')) ?? BYTES;
  return {
    ...(bodyType !== JSON_TYPE && { bodyType }),
    ...(`${fileTypes}` === BYTES && { fileType: BYTES }),
  };
}

/** Only where there is a choice: many servers refuse what they do not understand in `Accept`. */
function acceptOf({ operation }: ApiOperation, { successes }: Replies): string | undefined {
  const events = successes.find((success) => success.events)?.events;
  const types = new Set(successes.flatMap(({ bodies }) => bodies.map((body) => body.mediaType)));
  if (events?.announcesRestart) return `${RESUMING_TYPE}, text/event-stream`;
  const hasChoice = successes.some(
    ({ status, bodies }) =>
      Object.keys(operation.responses[status]!.content ?? {}).length > bodies.length,
  );
  return (hasChoice || events) && types.size > 0 ? [...types].join(', ') : undefined;
}

/** Turns an API into the tables by which the run-time part calls it. */
export class Planner {
  readonly schemas: Schemas;
  /** Its shapes are those of the operations that have been planned. */
  readonly api: ApiPlan;
  readonly #shapes: Shapes;
  readonly #holdsFile: (schema: JsonSchema) => boolean;

  constructor({ definitions, schemes, servers }: Api) {
    this.schemas = new Schemas(definitions);
    this.#shapes = new Shapes(this.schemas);
    this.#holdsFile = this.schemas.finder(isFile);
    const planned = Object.entries(schemes).map(([name, scheme]) => [name, planScheme(scheme)]);
    this.api = {
      baseUrl: urlOf(servers) ?? '',
      schemes: Object.fromEntries(planned.filter(([, plan]) => plan)),
      shapes: this.#shapes.table,
    };
  }

  plan(entry: ApiOperation): Planned {
    const { method, path } = entry;
    const replies = repliesOf(this.schemas, entry);
    const bodies = bodiesOf(this.schemas, this.#holdsFile, entry);
    const security = this.#security(entry);
    const fields = planFields(this.schemas, parametersOf(entry), bodies?.value, isOurs(replies));
    const accept = acceptOf(entry, replies);
    const plan: OperationPlan = {
      method: method.toUpperCase(),
      // Some files tell the operations of one path apart by a fragment.
      path: detour(this.api.baseUrl, urlOf(entry.servers)) + path.replace(/#.*/s, ''),
      ...(security.length > 0 && { security }),
      ...(fields && { fields }),
      ...planBody(bodies),
      ...(accept && { accept }),
      ...(replies.failures.some(({ status }) => REDIRECT.test(status)) && { redirect: 'manual' }),
      replies: planReplies(this.#shapes, replies),
    };
    return { plan, bodies, replies };
  }

  /** A browser sends cookies by itself, so each alternative is also tried without those. */
  #security({ operation }: ApiOperation): string[][] {
    const { schemes } = this.api;
    const stated = (operation.security ?? []).map((requirement) =>
      Object.keys(requirement).filter((name) => Object.hasOwn(schemes, name)),
    );
    const lesser = stated.flatMap((names) => {
      const rest = names.filter((name) => schemes[name]![0] !== 'cookies');
      return rest.length < names.length ? [rest] : [];
    });
    return [...stated, ...lesser].filter((names) => names.length > 0);
  }
}
