import { eventsOf } from '../client/events.js';
import { schemaOf } from '../client/inputs.js';
import { revive } from '../client/runtime/revive.js';
import { is, isFile, mayBe } from '../client/schemas.js';
import { covers, isJsonType, parseContentType } from '../http/media-type.js';
import { EVENTS } from '../openapi/marks.js';
import type { MediaType, ResponseObject } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import { checkEvents } from './check-events.js';
import type { Documented } from './contracts.js';
import { Judge } from './judge.js';
import type { Outgoing } from './send-in-memory.js';

type Described = ResponseObject<JsonSchema>;

/** HTTP gives these to a request that asks for them, whatever the operation. */
function isOfHttp(status: number, { headers }: Outgoing): boolean {
  return status === 304 || (headers.has('range') && (status === 206 || status === 416));
}

function checkHeaders(judge: Judge, described: Described, { headers }: Response): void {
  for (const [name, header] of Object.entries(described.headers ?? {})) {
    const text = headers.get(name);
    if (text === null && header.required) throw judge.mismatch(`headers.${name}: it is missing`);
    if (text === null || name.toLowerCase() === 'content-type') continue;
    // A header is text, which may spell a number, JSON or a list.
    const schema = schemaOf({ ...header, name, in: 'header' });
    const spelt = (piece: string): unknown => revive({}, piece, 'json');
    const items = name.toLowerCase() === 'set-cookie' ? headers.getSetCookie() : text.split(/, */);
    const readings = [text, spelt(text), items, items.map(spelt)];
    if (readings.every((reading) => judge.issuesOf(schema, reading)))
      judge.check(schema, spelt(text), `headers.${name}`);
  }
}

function mediaFor({ content = {} }: Described, type: string): MediaType<JsonSchema> | undefined {
  const offered = Object.entries(content)
    .map(([range, media]) => ({ range: parseContentType(range).type, media }))
    .sort((a, b) => a.range.split('*').length - b.range.split('*').length);
  const exact = offered.find(({ range }) => range === type);
  return (exact ?? offered.find(({ range }) => covers(range, type)))?.media;
}

async function checkBody(judge: Judge, described: Described, reply: Response): Promise<Response> {
  const { type } = parseContentType(reply.headers.get('content-type') ?? '');
  const types = Object.keys(described.content ?? {});
  const media = mediaFor(described, type);
  if (!media) {
    // Express writes a line of text into each redirect.
    const isFree = types.length === 0 && (!type || reply.status >= 300);
    if (isFree) return reply;
    const expected = types.join(' or ') || 'no body';
    throw judge.mismatch(`body: it is ${type || 'missing'}, and the document has ${expected}`);
  }
  const { schemas } = judge.documented.planner;
  if (type === 'text/event-stream')
    return checkEvents(judge, eventsOf(schemas, media, described[EVENTS]), reply);

  const { schema = {} } = media;
  const variants = schemas.variantsOf(schema).filter((variant) => !variant.some(isFile));
  const isText = variants.some((variant) => is(variant, 'string') && !mayBe(variant, 'object'));
  if (variants.length === 0 || !(isJsonType(type) || isText)) return reply;
  const bytes = Buffer.from(await reply.arrayBuffer());
  if (isJsonType(type)) judge.checkJson(schema, bytes.toString(), 'body');
  else judge.check(schema, bytes.toString(), 'body');
  return new Response(bytes, reply);
}

/** Throws if a reply does not fit its operation. Otherwise it gives one whose body is still unread. */
export async function checkReply(
  documented: Documented,
  outgoing: Outgoing,
  reply: Response,
): Promise<Response> {
  const { status } = reply;
  const { responses } = documented.entry.operation;
  const judge = new Judge(documented, status);
  const described = responses[status] ?? responses[`${`${status}`[0]}XX`] ?? responses.default;
  if (isOfHttp(status, outgoing)) return reply;
  try {
    if (!described) {
      const said = isJsonType(parseContentType(`${reply.headers.get('content-type')}`).type);
      throw judge.mismatch(
        `status: it lists only ${Object.keys(responses).join(', ')}. Declare it in the route's errors or response.${said ? ` The body was ${(await reply.text()).slice(0, 300)}` : ''}`,
      );
    }
    checkHeaders(judge, described, reply);
    return outgoing.method === 'HEAD' ? reply : await checkBody(judge, described, reply);
  } catch (error) {
    if (!reply.bodyUsed) await reply.body?.cancel();
    throw error;
  }
}
