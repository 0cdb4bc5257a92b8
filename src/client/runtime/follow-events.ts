import type { Reopen, ReplyPlan, Shape, Table } from './plan.js';
import { revive } from './revive.js';
import { own } from './values.js';

/** The fields of one block of a stream. A comment is under the empty name. */
type Frame = { [Field in '' | 'event' | 'data' | 'id' | 'retry']?: string };

/** The blocks of a stream of server-sent events. One that the stream cuts short is left out. */
export async function* readFrames(response?: Response): AsyncGenerator<Frame> {
  const reader = response?.body?.getReader();
  const decoder = new TextDecoder();
  let frame: Frame = {};
  let rest = '';
  try {
    for (let chunk; (chunk = (await reader?.read())?.value);) {
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r?\n|\r(?!$)/);
      rest = lines.pop()!;
      for (const line of lines) {
        const [, name, value] = /([^:]*):? ?([^]*)/.exec(line)!;
        if (line) {
          frame[name as keyof Frame] =
            (name === 'data' && name in frame ? `${frame.data}\n` : '') + value;
        } else {
          yield frame;
          frame = {};
        }
      }
    }
  } finally {
    reader?.cancel().catch(() => {});
  }
}

function pause(ms: number, signal: RequestInit['signal']): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    const timer = setTimeout(finish, ms);
    signal?.addEventListener('abort', finish);
  });
}

/** The events of a stream, over as many connections as it takes. */
export async function* followEvents(
  { events, bare }: ReplyPlan,
  shapes: Table<Shape>,
  first: Response | undefined,
  { method, signal }: RequestInit,
  reopen: Reopen,
): AsyncGenerator<unknown> {
  let lastId: string | undefined;
  let wait = 500;
  for (let response = first, misses = 0; ;) {
    try {
      let isOver = !!response;
      for await (const frame of readFrames(response)) {
        const { event = 'message', data, id, retry } = frame;
        signal?.throwIfAborted();
        misses = 0;
        lastId = id ?? lastId;
        wait = +retry! || wait;
        // A server that shuts down ends its streams cleanly, and says so first.
        isOver = frame[''] !== 'reconnect';
        const shape = own(events, event) ?? own(events, '');
        if (data === undefined || !shape) continue;
        const value = revive(shapes, data, shape);
        yield bare ? value : { event, data: value, id };
      }
      if (isOver) return;
    } catch (error) {
      // Without an id, sending anything but a GET again would repeat its effect.
      // A test's `fetch` reports what it finds wrong as an AssertionError.
      if (!(lastId || method === 'GET') || (error as Error).name === 'AssertionError') throw error;
    }
    signal?.throwIfAborted();
    await pause(wait + Math.min(250 * (misses++) ** 2, 10_000), signal);
    const { error, response: next } = (await reopen(lastId)) || {};
    // These are what a proxy or a busy server answers while a restart is under way.
    if (error && !/429|50[234]/.test(`${error.status}`)) throw Object.assign(new Error(), error);
    response = error ? undefined : next;
  }
}
