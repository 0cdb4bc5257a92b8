import type { ApiPlan, OperationPlan, ReplyPlan } from './plan.js';
import { revive } from './revive.js';
import type { Failure, Result } from './types.js';
import { own, partOf } from './values.js';

export type Outcome = Result<unknown, Failure<number, string | undefined>, unknown>;

export async function readReply(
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
