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
