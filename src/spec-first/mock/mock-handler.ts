import type { Request } from 'express';
import type { Log } from '../../context/log.js';
import type { Operation, ResponseObject } from '../../openapi/types.js';
import type { Handler } from '../../router/run-handler.js';
import type { JsonSchema } from '../../schema/types.js';
import { notServed } from '../mount/not-served.js';
import { carriesJson } from '../mount/responses.js';
import { writtenExamples, type Examples } from './examples.js';
import { mockBody, type MockBody } from './mock-body.js';
import { preferenceIn, unavailable, type Preference } from './prefer.js';

type Responses = Operation['responses'];
type Response = ResponseObject<JsonSchema>;

/** These describe the bytes, which are the server's to describe. */
const SERVERS_OWN =
  /^(content-(type|length|encoding)|transfer-encoding|connection|trailer|access-control-.*)$/i;

/** Successes first, then the other answers that are described. */
function keysInOrder(responses: Responses): string[] {
  const rank = (key: string): number => (key.startsWith('2') ? 0 : key === 'default' ? 1 : 2);
  const keys = Object.keys(responses).filter((key) => !key.startsWith('1'));
  return keys.sort((a, b) => rank(a) - rank(b));
}

function exampleNames({ content = {} }: Response): string[] {
  return Object.values(content).flatMap((media) =>
    [...writtenExamples(media).keys()].filter(Boolean),
  );
}

/** The key of the response to send, and its status. */
function chooseResponse(
  responses: Responses,
  { code, example }: Preference,
): [string | undefined, number] {
  const all = keysInOrder(responses);
  const coded = /^[2-5]\d\d$/.test(`${code}`) ? [code!, `${code![0]}XX`, 'default'] : [];
  const keys = code === undefined ? all : coded.filter((key) => key in responses).slice(0, 1);
  if (code !== undefined && keys.length === 0) throw unavailable('code', code, all);
  const names = (key: string): string[] => exampleNames(responses[key]!);
  const key = example === undefined ? keys[0] : keys.find((each) => names(each).includes(example));
  if (example !== undefined && !key)
    throw unavailable('example', example, [...new Set(keys.flatMap(names))]);
  const isFailure = key === 'default' && all[0] !== key;
  return [key, Number(code ?? key?.replace('XX', '00')) || (isFailure ? 500 : 200)];
}

function chooseType(
  { content = {} }: Response,
  { example }: Preference,
  req: Request,
): string | undefined {
  const types = Object.keys(content)
    .filter((type) => example === undefined || writtenExamples(content[type]!).has(example))
    .sort((a, b) => Number(carriesJson(b, content[b]!)) - Number(carriesJson(a, content[a]!)));
  return (types.length > 1 && req.accepts(types)) || types[0];
}

function headersOf({ headers = {} }: Response, examples: Examples): [string, string][] {
  const spell = (value: unknown): string =>
    typeof value === 'object' ? JSON.stringify(value) : `${value}`;
  return Object.entries(headers)
    .filter(([name]) => /^[\w-]+$/.test(name) && !SERVERS_OWN.test(name))
    .map(([name, header]): [string, string] => {
      const { value } = examples.choose({
        schema: { type: 'string' },
        ...Object.values(header.content ?? {})[0],
        ...header,
      });
      return [name, [value ?? []].flat().map(spell).join()];
    })
    .filter(([, value]) => /^[ -~]+$/.test(value));
}

/** Answers an operation from its examples or its schema. */
export function mockHandler(
  { responses }: Operation,
  label: string,
  examples: Examples,
  log: Log,
): Handler {
  const bodies = new Map<string, MockBody | undefined>();
  const headers = new Map<Response, [string, string][]>();
  const warned = new Set<string>();

  function bodyOf(key: string, type: string, preference: Preference): MockBody {
    const id = JSON.stringify([key, type, preference.example, preference.dynamic]);
    if (!bodies.has(id)) bodies.set(id, mockBody(type, responses[key]!, examples, preference));
    const body = bodies.get(id);
    if (!body)
      throw notServed(
        `No value could be made that fits the response of ${label}. Give it an example`,
      );
    const warning =
      body.misfit &&
      `${label}: under ${key}, ${body.misfit}. It is sent as written. Mend it, or its schema.`;
    if (warning && warned.size < warned.add(warning).size) log.warn(warning);
    return body;
  }

  return function mock(req, res) {
    const preference = preferenceIn(req.headers.prefer);
    const [key, status] = chooseResponse(responses, preference);
    const response = key === undefined ? {} : responses[key]!;
    const type = status === 204 ? undefined : chooseType(response, preference, req);
    const body = type === undefined ? undefined : bodyOf(key!, type, preference);
    if (key && !headers.has(response)) headers.set(response, headersOf(response, examples));
    for (const [name, value] of headers.get(response) ?? []) res.setHeader(name, value);
    res.status(status).vary('Prefer');
    if (body) res.type(body.type).send(body.bytes);
    else res.end();
  };
}
