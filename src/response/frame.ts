import { once } from '../startup/once.js';
import type { Envelope } from './envelope.js';
import { toJsonText } from './json-text.js';

/** The JSON of a success, on either side of its result. */
export type Frame = readonly [before: string, after: string];

type Framer = (message: string | undefined, meta: object | undefined) => Frame | undefined;

/** On the function, since a user's envelope may borrow it, or replace it in a copy of ours. */
const FRAMER = Symbol('framer');
const SLOT = '\0result\0';
const SLOT_TEXT = JSON.stringify(SLOT);

/** Marks a `success` that only puts the result in its place, whatever it and the status are. */
export function framing(success: Envelope['success']): Envelope['success'] {
  const around: Framer = (message, meta) => {
    const sides = toJsonText(success({ result: SLOT, status: 200, message, meta }))!.split(
      SLOT_TEXT,
    );
    return sides.length === 2 ? (sides as [string, string]) : undefined;
  };
  const usual = once(() => around(undefined, undefined));
  const framer: Framer = (message, meta) =>
    message === undefined && meta === undefined ? usual() : around(message, meta);
  return Object.assign(success, { [FRAMER]: framer });
}

/** An envelope of the user's has none: it may look into the result. */
export function framerOf({ success }: Envelope): Framer | undefined {
  return (success as { [FRAMER]?: Framer })[FRAMER];
}
