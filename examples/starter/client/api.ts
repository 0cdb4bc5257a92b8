// Written by `expressive client`. To change it, change the API and run that again.
/* eslint-disable */

/** Notes API */
export function createClient(options: ClientOptions<Auth> = {}): Client {
  return connect(API, OPERATIONS, options) as Client;
}

export interface Client {
  /**
   * List notes
   *
   * `GET /notes`
   */
  listNotes(
    input?: NoInput,
    options?: CallOptions,
  ): Promise<Result<Note[], CommonFailure | Failure, AnyMeta>>;

  /**
   * Create note
   *
   * `POST /notes`
   */
  createNote(
    input: {
      body: NewNote;
    },
    options?: CallOptions,
  ): Promise<
    Result<
      Note,
      | SchemaValidationFailure
      | UserUnauthorizedFailure
      | InvalidCredentialsFailure
      | TokenExpiredFailure
      | ContentTooLargeFailure
      | UnsupportedMediaTypeFailure
      | CommonFailure
      | Failure,
      AnyMeta
    >
  >;

  /**
   * Get note
   *
   * `GET /notes/{id}`
   */
  getNote(
    input: {
      params: {
        id: number;
      };
    },
    options?: CallOptions,
  ): Promise<
    Result<
      Note,
      SchemaValidationFailure | NotFoundFailure | CommonFailure | Failure,
      AnyMeta
    >
  >;

  /**
   * Delete note
   *
   * `DELETE /notes/{id}`
   */
  deleteNote(
    input: {
      params: {
        id: number;
      };
    },
    options?: CallOptions,
  ): Promise<
    Result<
      undefined,
      | SchemaValidationFailure
      | UserUnauthorizedFailure
      | InvalidCredentialsFailure
      | TokenExpiredFailure
      | NotFoundFailure
      | ContentTooLargeFailure
      | UnsupportedMediaTypeFailure
      | CommonFailure
      | Failure
    >
  >;
}

export type Auth = {
  token?: Supplied<string>;
};

export type ErrorResponse = {
  status: 'error';
  message: string;
  errorCode: string;
  /** Null, or more about the failure. */
  errors: unknown;
};

export type NewNote = {
  title: string;
  /** Default: `""` */
  text?: string;
};

export type Note = {
  id: number;
  title: string;
  text: string;
  author: string;
  createdAt: Date;
};

export type BadRequestFailure = Failure<400, 'BAD_REQUEST'>;
export type InternalFailure = Failure<500, 'INTERNAL_ERROR'>;
export type HandlerTimeoutFailure = Failure<503, 'HANDLER_TIMEOUT'>;
export type SchemaValidationFailure = Failure<400, 'SCHEMA_VALIDATION_ERROR', Array<{
  in?: 'params' | 'query' | 'headers' | 'cookies' | 'body';
  path: string;
  message: string;
  code: string;
}>>;
export type UserUnauthorizedFailure = Failure<401, 'USER_UNAUTHORIZED'>;
export type InvalidCredentialsFailure = Failure<401, 'INVALID_CREDENTIALS'>;
export type TokenExpiredFailure = Failure<401, 'TOKEN_EXPIRED'>;
export type ContentTooLargeFailure = Failure<413, 'CONTENT_TOO_LARGE'>;
export type UnsupportedMediaTypeFailure = Failure<415, 'UNSUPPORTED_MEDIA_TYPE'>;
export type NotFoundFailure = Failure<404, 'NOT_FOUND'>;

/** What every operation can answer. */
export type CommonFailure = BadRequestFailure | InternalFailure | HandlerTimeoutFailure;

/** What a call gives: `data` or `error`, and always the `response` that it came in. */
export type Result<Data, Failed = Failure, Meta = undefined> =
  | { data: Data; meta: Meta; error: undefined; response: Response }
  | { data: undefined; meta: undefined; error: Failed; response: Response };

/** An answer that is no success. Without a declared `code`, `details` is its whole body. */
export interface Failure<Status = number, Code = undefined, Details = unknown> {
  status: Status;
  code: Code;
  message: string;
  details: Details;
}

/** The meta of a result that is no page. */
export type AnyMeta = { [key: string]: unknown } | undefined;

export type NoInput = { [part: string]: never };

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type AsNumber<Text> = Text extends `${infer Value extends number}` ? Value : never;

/** Spelt out, so that comparing `error.status` narrows `error.details`. */
export type OtherStatus<Declared> = Exclude<
  0 | AsNumber<`${2 | 3 | 4 | 5}${Digit}${Digit}`>,
  Declared
>;

/** A value, or a function that is asked for it before each request. */
export type Supplied<Value> =
  Value | null | undefined | (() => Value | null | undefined | Promise<Value | null | undefined>);

export interface BasicCredentials {
  username: string;
  password: string;
}

export interface ClientOptions<Auth> {
  /** What comes before each path. Default: the API's first server. */
  baseUrl?: string | URL | undefined;
  /** The credential of each security scheme. It is sent only to operations that name the scheme. */
  auth?: Auth | undefined;
  /** Sent with every request. */
  headers?: Supplied<RequestInit['headers']>;
  /** Default: the global `fetch`. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

/** Passed on to `fetch`: `signal`, `headers`, `credentials` and the like. */
export type CallOptions = Omit<RequestInit, 'method' | 'body'>;

// How each operation is called.

const SUCCESS: Envelope = { result: ['result'], meta: ['meta'] };
const FAILURE: Envelope = { code: ['errorCode'], message: ['message'], details: ['errors'] };
const REPLY_400: ReplyPlan = { envelope: FAILURE, codes: { BAD_REQUEST: [] } };
const REPLY_500: ReplyPlan = { envelope: FAILURE, codes: { INTERNAL_ERROR: [] } };
const REPLY_503: ReplyPlan = { envelope: FAILURE, codes: { HANDLER_TIMEOUT: [] } };
const REPLY_DEFAULT: ReplyPlan = { envelope: FAILURE };
const REPLY_400_2: ReplyPlan = { envelope: FAILURE, codes: { SCHEMA_VALIDATION_ERROR: [], BAD_REQUEST: [] } };
const REPLY_401: ReplyPlan = {
  envelope: FAILURE,
  codes: { USER_UNAUTHORIZED: [], INVALID_CREDENTIALS: [], TOKEN_EXPIRED: [] },
};
const REPLY_413: ReplyPlan = { envelope: FAILURE, codes: { CONTENT_TOO_LARGE: [] } };
const REPLY_415: ReplyPlan = { envelope: FAILURE, codes: { UNSUPPORTED_MEDIA_TYPE: [] } };
const REPLY_404: ReplyPlan = { envelope: FAILURE, codes: { NOT_FOUND: [] } };

const API: ApiPlan = {
  baseUrl: '',
  schemes: { token: ['headers', 'Authorization', 'Bearer '] },
  shapes: { '#Note': { fields: { createdAt: 'date' } } },
};

const OPERATIONS: Table<OperationPlan> = {
  listNotes: {
    method: 'GET',
    path: '/notes',
    replies: {
      2: { kind: 'json', envelope: SUCCESS, shape: { rest: '#Note' } },
      400: REPLY_400,
      500: REPLY_500,
      503: REPLY_503,
      default: REPLY_DEFAULT,
    },
  },
  createNote: {
    method: 'POST',
    path: '/notes',
    security: [['token']],
    replies: {
      2: { kind: 'json', envelope: SUCCESS, shape: '#Note' },
      400: REPLY_400_2,
      401: REPLY_401,
      413: REPLY_413,
      415: REPLY_415,
      500: REPLY_500,
      503: REPLY_503,
      default: REPLY_DEFAULT,
    },
  },
  getNote: {
    method: 'GET',
    path: '/notes/{id}',
    replies: {
      2: { kind: 'json', envelope: SUCCESS, shape: '#Note' },
      400: REPLY_400_2,
      404: REPLY_404,
      500: REPLY_500,
      503: REPLY_503,
      default: REPLY_DEFAULT,
    },
  },
  deleteNote: {
    method: 'DELETE',
    path: '/notes/{id}',
    security: [['token']],
    replies: {
      2: {},
      400: REPLY_400_2,
      401: REPLY_401,
      404: REPLY_404,
      413: REPLY_413,
      415: REPLY_415,
      500: REPLY_500,
      503: REPLY_503,
      default: REPLY_DEFAULT,
    },
  },
};

// The rest is the same in every client.

type Table<Value> = Readonly<Record<string, Value>>;

/** What all operations of an API share. */
interface ApiPlan {
  baseUrl: string;
  /** Where each credential goes, under which name, and after which word. */
  schemes: Table<[part: 'headers' | 'query' | 'cookies', name: string, prefix: string]>;
  shapes: Table<Shape>;
  /** These two are in a client only if its API needs them. */
  multipart?: (fields: Field[]) => Blob;
  follow?: (
    plan: ReplyPlan,
    shapes: Table<Shape>,
    first: Response,
    request: RequestInit,
    reopen: Reopen,
  ) => AsyncIterable<unknown>;
}

/** Asks for a stream of events again. It gives nothing where there is no answer. */
type Reopen = (
  lastId: string | undefined,
) => Promise<{ response: Response; error: { status: number } | undefined } | void>;

interface OperationPlan {
  method: string;
  path: string;
  /** Alternatives, each with the schemes that it needs. */
  security?: string[][];
  /** The fields that are not written in the default way, as `query.tags` or `body.cover`. */
  fields?: Table<FieldPlan>;
  /** The media type of a body. Default: JSON. */
  bodyType?: string;
  /** The media type of a body that is one file, whatever the file states. */
  fileType?: string;
  accept?: string;
  /** Set where a redirect is a declared answer. */
  redirect?: 'manual';
  /** By status, by the first digit of a range, or as `default`. */
  replies: Table<ReplyPlan>;
}

interface FieldPlan {
  /** What stands before the items, between them, and after the key of an object's field. */
  style?: [before: string, between: string, afterKey: string];
  /** An object whose fields stand among the others, under their own names. */
  spread?: boolean;
  json?: 'always' | 'where text is lossy';
}

type Field = [name: string, value: unknown, plan?: FieldPlan | undefined];

/** Where a body keeps its parts. */
type Envelope = { [Part in 'result' | 'meta' | 'code' | 'message' | 'details']?: string[] };

interface ReplyPlan {
  /** With none, the body is read as its media type suggests. */
  kind?: 'json' | 'text' | 'blob' | 'events';
  envelope?: Envelope;
  /** The header that carries each field of the page meta. */
  metaHeaders?: Table<string>;
  shape?: Shape;
  /** The declared codes, each with the shape of its details. */
  codes?: Table<Shape>;
  /** The names of the events, each with the shape of its data. The empty name stands for any. */
  events?: Table<Shape>;
  /** Whether an event is given as its data alone. */
  bare?: boolean;
}

/** What to make of a value: `date`, `bigint`, `json`, the shape at a `#name`, or several in turn. */
type Shape = string | Shape[] | NestedShape;

interface NestedShape {
  fields?: Table<Shape>;
  /** For the items or fields that `fields` does not list. */
  rest?: Shape;
  /** A union's members. The first whose tests all pass applies. */
  options?: [tests: Test[], shape: Shape][];
}

/** A pattern for the JSON at a path. Of a list or an object, it sees only the opening bracket. */
type Test = [path: string[], pattern: string];

/** A list or a plain object, unlike a date or a file. */
function isNested(value: unknown): value is Record<string, unknown> {
  return /Array|Object/.test({}.toString.call(value));
}

/** Never what an object inherits: a name may well be `constructor`. */
function own<Value>(table: Table<Value> | undefined, key: string): Value | undefined {
  return {}.hasOwnProperty.call(table ?? {}, key) ? table![key] : undefined;
}

function partOf(value: unknown, path: string[] | undefined): unknown {
  return path?.reduce((part, key) => own(part as Table<unknown>, key), value);
}

function toJson(value: unknown): string {
  return JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}` : part));
}

function toText(value: unknown): string {
  const json = toJson(value);
  return json[0] === '"' ? JSON.parse(json) : json;
}

/** One character for each byte of the text's UTF-8, as `btoa` and headers want it. */
function asBytes(text: string): string {
  return unescape(encodeURIComponent(text));
}

function passes(value: unknown, [path, pattern]: Test): boolean {
  const part = partOf(value, path);
  return RegExp(pattern).test(isNested(part) ? (Array.isArray(part) ? '[' : '{') : toJson(part));
}

/** Converts the strings that a shape points at, in place. One that spells no such value stays. */
function revive(shapes: Table<Shape>, value: unknown, shape: Shape = []): unknown {
  if (Array.isArray(shape))
    return shape.reduce((sofar, step) => revive(shapes, sofar, step), value);
  if (typeof shape === 'string') {
    if (shape[0] === '#') return revive(shapes, value, shapes[shape]);
    if (typeof value !== 'string') return value;
    if (shape === 'date') return /^[-+]?\d{4,}-/.test(value) ? new Date(value) : value;
    try {
      return shape === 'json' ? JSON.parse(value) : BigInt(value);
    } catch {
      return value;
    }
  }
  const { options, fields, rest } = shape;
  if (options) {
    const option = options.find(([tests]) => tests.every((test) => passes(value, test)));
    return revive(shapes, value, option?.[1]);
  }
  if (isNested(value)) {
    for (const [key, field] of Object.entries(value))
      value[key] = revive(shapes, field, own(fields, key) ?? rest);
  }
  return value;
}

/** Empty lists, nulls, lists of lists and brackets in keys: what names and text cannot carry. */
const LOSSY = /\[[[\]]|{}|null|""|[[\]][^"]*":/;

function needsJson([, value, { json } = {}]: Field): boolean | undefined {
  return json && (json === 'always' || (typeof value === 'object' && LOSSY.test(toJson(value))));
}

/** `{ a: [1] }` under the name `f` is `f[a][0]`. */
function leavesOf(name: string, value: unknown): [string, unknown][] {
  if (!isNested(value)) return value == null ? [] : [[name, value]];
  return Object.entries(value).flatMap(([key, field]) => leavesOf(`${name}[${key}]`, field));
}

/** A list of plain values repeats its name, and anything else has its keys in brackets. */
function pairsOf(name: string, value: unknown): [string, unknown][] {
  const items = [value].flat();
  return items.some(isNested)
    ? leavesOf(name, value)
    : items.flatMap((item) => leavesOf(name, item));
}

/** Writes a parameter in its style. Without one, it is written as in a path or a header. */
function writeStyled(
  field: Field,
  escape: (text: string) => string = encodeURIComponent,
): string {
  const [, given, { style: [before, between, afterKey] = ['', ',', ','] } = {}] = field;
  const isPath = between === '/' && typeof given === 'string';
  const value = isPath ? given.split('/') : needsJson(field) ? toJson(given) : given;
  const items = Object.entries(isNested(value) ? value : [value])
    .filter(([, item]) => item !== undefined)
    .map(
      ([key, item]) =>
        (isNested(value) && !Array.isArray(value) ? escape(key) + afterKey : '') +
        escape(toText(item)),
    );
  return before + items.join(between);
}

/** Writes a query, a form or cookies, as `name=value`. */
function writePairs(fields: Field[]): string[] {
  return fields.flatMap((field) => {
    const [name, value, { style, spread } = {}] = field;
    if (spread) return writePairs(Object.entries(value as object));
    const pairs = pairsOf(name, needsJson(field) ? toJson(value) : value);
    if (style && pairs[0]) return writeStyled(field);
    return pairs.map((pair) => pair.map(toText).map(encodeURIComponent).join('='));
  });
}

type Input = { [Part in 'params' | 'query' | 'headers' | 'cookies' | 'body']?: unknown };
type Options = ClientOptions<Table<Supplied<string | BasicCredentials>>>;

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

async function writeRequest(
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

type Outcome = Result<unknown, Failure<number, string | undefined>, unknown>;

async function readReply(
  { shapes }: ApiPlan,
  { replies }: OperationPlan,
  response: Response,
  follow: (plan: ReplyPlan) => unknown,
): Promise<Outcome> {
  const { ok, status, headers } = response;
  const plan = replies[status] ?? replies[`${status}`[0]!] ?? replies['default'] ?? {};
  const type = headers.get('content-type') ?? '';
  const sent = /[/+]json\b/.test(type) ? 'json' : /^$|^text|xml\b/.test(type) ? 'text' : 'blob';
  const { kind = sent, envelope = {}, metaHeaders, shape } = plan;
  const answer = (data: unknown, meta?: unknown, error?: unknown): Outcome =>
    ({ data, meta, error, response }) as Outcome;

  if (plan.events && (/event-stream/.test(type) || status === 204)) return answer(follow(plan));
  const text = await (kind === 'blob' ? response.blob() : response.text());
  const body = kind === 'json' ? revive(shapes, text, 'json') : text;
  if (ok && body !== text) {
    const result = partOf(body, envelope.result ?? []);
    let meta = partOf(body, envelope.meta);
    if (metaHeaders) {
      const figures = Object.fromEntries(
        Object.entries(metaHeaders).map(([key, name]) => [
          key,
          revive(shapes, headers.get(name), 'json'),
        ]),
      );
      meta = { ...figures, hasNextPage: !!figures['nextPage'], hasPrevPage: !!figures['prevPage'] };
    }
    if (result !== undefined) return answer(revive(shapes, result, shape), meta);
  }
  // Where JSON or events are declared, anything else is no success: a sign-in page, say.
  if (ok && plan.kind !== 'json' && plan.kind !== 'events')
    return answer(text || plan.kind ? body : undefined);

  const code = partOf(body, envelope.code) as string;
  const details = own(plan.codes, code);
  return answer(undefined, undefined, {
    status,
    code: details && code,
    message: `${partOf(body, envelope.message) ?? (response.statusText || status)}`,
    details: revive(shapes, details ? partOf(body, envelope.details) : body, details ?? shape),
  });
}

async function call(
  api: ApiPlan,
  operation: OperationPlan,
  options: Options,
  input: Input = {},
  init: CallOptions = {},
): Promise<Outcome> {
  const { fetch: send = fetch } = options;
  const reopen: Reopen = async (lastId) =>
    send(...(await writeRequest(api, operation, options, input, init, lastId)))
      .then((response) => readReply(api, operation, response, () => {}))
      .catch(() => {});
  const request = await writeRequest(api, operation, options, input, init);
  const response = await send(...request);
  return readReply(api, operation, response, (plan) =>
    api.follow!(plan, api.shapes, response, request[1], reopen),
  );
}

function connect(api: ApiPlan, operations: Table<OperationPlan>, options: object): unknown {
  return Object.fromEntries(
    Object.entries(operations).map(([name, operation]) => [
      name,
      (input?: Input, init?: CallOptions) => call(api, operation, options, input, init),
    ]),
  );
}
