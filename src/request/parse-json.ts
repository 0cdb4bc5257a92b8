import type { Limits } from '../context/limits.js';
import { BadRequestError } from '../errors/classes.js';
import { isData } from '../schema/convert.js';
import { protoKey, tooDeep } from './refusals.js';

/** Refuses what would overflow a recursive validator's stack, or poison a later merge. */
export function checkStructure(value: unknown, what: string, limits: Limits, depth = 1): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > limits.depth) throw tooDeep(what, limits);
  if (Array.isArray(value)) {
    for (const item of value) checkStructure(item, what, limits, depth + 1);
  } else if (isData(value)) {
    for (const key in value) {
      if (key === '__proto__') throw protoKey(what);
      checkStructure(value[key], what, limits, depth + 1);
    }
  }
}

/** Counts nesting in the text, so that half a million open brackets are never built. */
function nestsDeeperThan(text: string, limit: number): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (inString) {
      if (code === 0x5c) at++;
      else if (code === 0x22) inString = false;
    } else if (code === 0x22) {
      inString = true;
    } else if (code === 0x5b || code === 0x7b) {
      if (++depth > limit) return true;
    } else if (code === 0x5d || code === 0x7d) {
      depth--;
    }
  }
  return false;
}

const LONG_TEXT = 32_768;

class Unparsed {
  constructor(readonly cause: Error) {}
}

function invalidJson(text: string, what: string, { message }: Error): Error {
  // V8's message may quote the text, which can hold a password; only its position is kept.
  const position = / at position \d+/.exec(message)?.[0] ?? '';
  const place = message.includes('end of JSON') ? ': it ends too soon' : position;
  const hint = text.includes('\0') ? '. Its encoding must be UTF-8, or be named by a charset' : '';
  return new BadRequestError(`The ${what} is not valid JSON${place}${hint}`);
}

/** The value within the limits, or else why the text is no JSON. */
function attempt(text: string, what: string, limits: Limits): unknown {
  if (text.length > LONG_TEXT && nestsDeeperThan(text, limits.depth)) throw tooDeep(what, limits);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    return new Unparsed(error as Error);
  }
  checkStructure(value, what, limits);
  return value;
}

export function parseJson(text: string, what: string, limits: Limits): unknown {
  const value = attempt(text, what, limits);
  if (value instanceof Unparsed) throw invalidJson(text, what, value.cause);
  return value;
}

/** Gives nothing for text that is no JSON. JSON that is past a limit is still refused. */
export function parseJsonIfValid(text: string, what: string, limits: Limits): unknown {
  const value = attempt(text, what, limits);
  return value instanceof Unparsed ? undefined : value;
}
