export type Table<Value> = Readonly<Record<string, Value>>;

/** What all operations of an API share. */
export interface ApiPlan {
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
export type Reopen = (
  lastId: string | undefined,
) => Promise<{ response: Response; error: { status: number } | undefined } | void>;

export interface OperationPlan {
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

export interface FieldPlan {
  /** What stands before the items, between them, and after the key of an object's field. */
  style?: [before: string, between: string, afterKey: string];
  /** An object whose fields stand among the others, under their own names. */
  spread?: boolean;
  json?: 'always' | 'where text is lossy';
}

export type Field = [name: string, value: unknown, plan?: FieldPlan | undefined];

/** Where a body keeps its parts. */
export type Envelope = { [Part in 'result' | 'meta' | 'code' | 'message' | 'details']?: string[] };

export interface ReplyPlan {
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
export type Shape = string | Shape[] | NestedShape;

export interface NestedShape {
  fields?: Table<Shape>;
  /** For the items or fields that `fields` does not list. */
  rest?: Shape;
  /** A union's members. The first whose tests all pass applies. */
  options?: [tests: Test[], shape: Shape][];
}

/** A pattern for the JSON at a path. Of a list or an object, it sees only the opening bracket. */
export type Test = [path: string[], pattern: string];
