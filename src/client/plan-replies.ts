import type { Events } from './events.js';
import type { Failure, Replies, Success } from './replies.js';
import type { ReplyPlan, Shape } from './runtime/plan.js';
import { isEmpty, type Shapes } from './shapes.js';

function planEvents(shapes: Shapes, { bare, kinds }: Events): ReplyPlan {
  const names = new Set(kinds.map(({ name }) => name));
  const shapeOf = (name: string): Shape => {
    const anyOf = kinds.flatMap((kind) => (kind.name === name && kind.json) || []);
    if (anyOf.length === 0) return [];
    const shape = shapes.of({ anyOf });
    return isEmpty(shape) ? 'json' : ['json', shape];
  };
  const events = Object.fromEntries([...names].map((name) => [name, shapeOf(name)]));
  return { events, ...(bare && { bare }) };
}

/** A schema that says nothing leaves a handler free to send text or bytes as well. */
function kindOf({ bodies, result }: Success): ReplyPlan['kind'] {
  const [kind, ...others] = new Set(bodies.map((body) => body.kind));
  const isFree = kind === 'json' && Object.keys(result!).length === 0;
  return others.length > 0 || isFree ? undefined : kind;
}

function planSuccess(shapes: Shapes, success: Success): ReplyPlan {
  const { envelope, metaHeaders, events } = success;
  const kind = kindOf(success);
  const shape = shapes.of(success.result);
  return {
    ...(kind && { kind }),
    ...(envelope && { envelope }),
    ...(metaHeaders && { metaHeaders }),
    ...(!isEmpty(shape) && { shape }),
    ...(events && planEvents(shapes, events)),
  };
}

function planFailure(shapes: Shapes, { envelope, codes, plain }: Failure): ReplyPlan {
  const shape = shapes.of({ anyOf: plain });
  const details = [...codes].map(([code, schema]) => [code, shapes.of(schema)]);
  return {
    ...(envelope && { envelope }),
    ...(codes.size > 0 && { codes: Object.fromEntries(details) }),
    ...(!isEmpty(shape) && { shape }),
  };
}

/** The first success also serves for those that are not documented, as an envelope does for failures. */
export function planReplies(
  shapes: Shapes,
  { successes, failures }: Replies,
): Record<string, ReplyPlan> {
  const keyOf = (status: string): string => status.replace(/XX$/i, '');
  const fallback = successes.find(({ status }) => !/^\d+$/.test(status)) ?? successes[0];
  const envelope = failures.find((failure) => failure.envelope)?.envelope;
  const plans: Record<string, ReplyPlan> = { 2: {}, ...(envelope && { default: { envelope } }) };
  for (const success of successes)
    plans[success === fallback ? 2 : success.status] = planSuccess(shapes, success);
  const planned = failures.map(
    (failure) => [failure.status, planFailure(shapes, failure)] as const,
  );
  const saysAnything = planned.some(([, plan]) => Object.keys(plan).length > 0);
  for (const [status, plan] of saysAnything ? planned : []) plans[keyOf(status)] = plan;
  return plans;
}
