import type { ApiPlan, Field, OperationPlan, Table } from './plan.js';
import type { BasicCredentials, CallOptions, ClientOptions, Supplied } from './types.js';
import { asBytes, own, toJson } from './values.js';
import { writePairs, writeStyled } from './write-field.js';

export type Input = { [Part in 'params' | 'query' | 'headers' | 'cookies' | 'body']?: unknown };
export type Options = ClientOptions<Table<Supplied<string | BasicCredentials>>>;

function supplied<Value>(given: Supplied<Value>): Value | null | undefined {
  return typeof given === 'function' ? (given as () => Value)() : given;
}

/** The credentials of the first alternative that has all of its own, each with its part. */
async function credentialsFor(
  api: ApiPlan,
  operation: OperationPlan,
  options: Options,
): Promise<[string, Field][]> {
  for (const names of operation.security ?? []) {
    const found: [string, Field][] = [];
    for (const scheme of names) {
      const [part, name, prefix] = api.schemes[scheme]!;
      const given = await supplied(own(options.auth, scheme));
      if (!given) break;
      const text =
        typeof given === 'string' ? given : btoa(asBytes(`${given.username}:${given.password}`));
      if (found.push([part, [name, prefix + text]]) === names.length) return found;
    }
  }
  return [];
}

export async function writeRequest(
  api: ApiPlan,
  operation: OperationPlan,
  options: Options,
  input: Input,
  init: CallOptions,
  lastId?: string,
): Promise<[string, RequestInit]> {
  const { method, accept = '*/*', redirect, fields, fileType } = operation;
  const credentials = await credentialsFor(api, operation, options);
  const fieldsIn = (part: keyof Input): Field[] => [
    ...credentials.filter(([place]) => place === part).map(([, field]) => field),
    ...Object.entries(input[part] ?? {})
      .map(([name, value]): Field => [name, value, own(fields, `${part}.${name}`)])
      .filter(([, value, plan]) => value !== undefined && (value !== null || plan?.json)),
  ];
  const path = operation.path.replace(/{(.+?)}/g, (_, name: string) => {
    const field = fieldsIn('params').find(([given]) => given === name);
    const text = field ? writeStyled(field) : '';
    // A URL takes these for steps, which would lead to another operation.
    if (/^$|(^|\/)\.\.?(\/|$)/.test(text)) throw new TypeError(`params.${name} is "${text}"`);
    return text;
  });

  const headers = new Headers({ accept });
  const addHeaders = (more: RequestInit['headers'] | null): void =>
    new Headers(more ?? {}).forEach((value, name) => headers.set(name, value));
  addHeaders(await supplied(options.headers));
  for (const field of fieldsIn('headers')) headers.set(field[0], writeStyled(field, String));
  for (const cookie of writePairs(fieldsIn('cookies'))) headers.append('cookie', cookie);

  let { body } = input;
  let { bodyType = 'application/json' } = operation;
  if (body !== undefined) {
    if (body instanceof Blob) bodyType = fileType ?? (body.type || bodyType);
    else if (/^multipart/.test(bodyType)) bodyType = (body = api.multipart!(fieldsIn('body'))).type;
    else if (/urlencoded/.test(bodyType)) body = writePairs(fieldsIn('body')).join('&');
    else if (/[/+]json/.test(bodyType)) body = toJson(body);
    headers.set('content-type', bodyType);
  }
  addHeaders(init.headers);
  if (lastId) headers.set('last-event-id', asBytes(lastId));

  const base = `${options.baseUrl ?? api.baseUrl}`.replace(/\/$/, '');
  const query = writePairs(fieldsIn('query')).join('&');
  return [
    base + path + (query && `?${query}`),
    { redirect, ...init, method, headers, body } as RequestInit,
  ];
}
