import { operationsOf } from '../../openapi/other-methods.js';
import {
  type Method,
  type Operation,
  type Parameter,
  type Requirement,
} from '../../openapi/types.js';
import type { JsonSchema } from '../../schema/types.js';
import { http } from '../../startup/node-http.js';
import type { StartupError } from '../../startup/startup-error.js';
import { inside, specError, type Place } from './place.js';

export interface SpecOperation {
  /** In lower case. A 3.2 file may have others too, such as `query`. */
  method: Method;
  /** For a webhook, its name. */
  path: string;
  /** With its path's parameters and the document's security applied. */
  operation: Operation;
  /** Its own or its path's, where they differ from the document's. */
  servers: Operation['servers'];
  place: Place;
  /** Why it cannot be checked as the file means it to be. */
  fault?: StartupError | undefined;
  /** No request can be told to be for it. `fault` says why. */
  isUnreachable?: boolean;
  /** The statuses whose bodies have a fault, on which its check does not rest. */
  unsound: string[];
}

export type PathItem = Pick<Operation, 'parameters' | 'summary' | 'description' | 'servers'>;

export interface Inherited {
  security: Requirement[] | undefined;
  securityFault: StartupError | undefined;
  /** The fault that weakens the check of a path item, an operation or a response. */
  faultOf(owner: object): StartupError | undefined;
}

export function labelOf({ method, path }: SpecOperation): string {
  return `${method.toUpperCase()} ${path}`;
}

/** An operation's parameter replaces its path's of the same name and place. */
function mergeParameters(
  ...lists: (Parameter<JsonSchema>[] | undefined)[]
): Parameter<JsonSchema>[] {
  const keyed = lists
    .flatMap((list) => list ?? [])
    .map((parameter) => {
      const name = parameter.in === 'header' ? parameter.name.toLowerCase() : parameter.name;
      return [`${parameter.in} ${name}`, parameter] as const;
    });
  return [...new Map(keyed).values()];
}

/** The operations of `paths` or of `webhooks`, each whole in itself. */
export function operationsIn(
  items: Record<string, PathItem>,
  start: Place,
  { security, securityFault, faultOf }: Inherited,
): SpecOperation[] {
  return Object.entries(items).flatMap(([path, item]) =>
    operationsOf(item).map(([method, written]) => {
      // The file's servers are not this app's.
      const { servers = item.servers, responses = {}, ...own } = written;
      const statuses = Object.keys(responses);
      const successes = statuses.filter((status) => status.startsWith('2'));
      const unsound = statuses.filter((status) => faultOf(responses[status]!));
      const failing = unsound.find((status) =>
        successes.length > 0 ? successes.includes(status) : status === 'default',
      );
      const operation: Operation = {
        summary: item.summary,
        description: item.description,
        ...own,
        parameters: mergeParameters(item.parameters, own.parameters),
        responses,
        security: own.security ?? security,
      };
      const fault =
        faultOf(item) ??
        faultOf(written) ??
        (own.security ? undefined : securityFault) ??
        (failing === undefined ? undefined : faultOf(responses[failing]!));
      const place = inside(inside(start, path), method);
      return {
        method: method as Method,
        path,
        operation,
        servers,
        place,
        fault,
        unsound,
      };
    }),
  );
}

function routingProblem({ method, path }: SpecOperation): string | undefined {
  if (!path.startsWith('/')) return `a path starts with "/". Write /${path}.`;
  if (/^[^#?]*\}\{/.test(path))
    return 'two parameters have nothing between them. Put a character there.';
  if (/\p{Surrogate}/u.test(path)) return 'a path holds half of a character. Remove it.';
  if (!http.METHODS.includes(method.toUpperCase()))
    return 'Node takes no request with this method. Use another.';
  return undefined;
}

export function checkReachable(entry: SpecOperation): SpecOperation {
  const problem = routingProblem(entry);
  return problem
    ? { ...entry, fault: specError(entry.place, problem), isUnreachable: true }
    : entry;
}
