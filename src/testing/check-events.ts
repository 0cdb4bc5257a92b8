import type { UnderlyingSource } from 'node:stream/web';
import type { Events } from '../client/events.js';
import { readFrames } from '../client/runtime/follow-events.js';
import type { Judge } from './judge.js';

const AFTER_BLANK_LINE = /(?<=\n\r?\n)/;

async function checkBlock(judge: Judge, { kinds }: Events, block: Buffer): Promise<void> {
  for await (const { event = 'message', data } of readFrames(new Response(block))) {
    if (data === undefined) continue;
    const named = kinds.filter(({ name }) => name === event || name === '');
    if (named.length === 0) throw judge.mismatch(`event: it lists no event "${event}"`);
    const anyOf = named.map(({ json }) => json);
    if (anyOf.every(Boolean))
      judge.checkJson(anyOf.length > 1 ? { anyOf } : anyOf[0]!, data, 'event.data');
  }
}

/** The same reply, whose body fails at the first event that does not fit. */
export function checkEvents(judge: Judge, events: Events, reply: Response): Response {
  const reader = reply.body!.getReader();
  // Latin-1 keeps each byte as it is, also where a chunk ends inside a character.
  const blocks: string[] = [];
  let rest = '';
  const source: UnderlyingSource = {
    async pull(controller) {
      while (blocks.length === 0) {
        const { done, value } = await reader.read();
        if (done && rest === '') return controller.close();
        blocks.push(
          ...(rest + Buffer.from(value ?? []).toString('latin1')).split(AFTER_BLANK_LINE),
        );
        rest = done || /\n\r?\n$/.test(blocks.at(-1)!) ? '' : blocks.pop()!;
      }
      const block = Buffer.from(blocks.shift()!, 'latin1');
      await checkBlock(judge, events, block).catch(async (error: unknown) => {
        await reader.cancel();
        throw error;
      });
      controller.enqueue(block);
    },
    cancel: () => reader.cancel(),
  };
  return new Response(new ReadableStream(source, { highWaterMark: 0 }), reply);
}
