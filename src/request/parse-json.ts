import type { Limits } from '../context/limits.js';
import { BadRequestError } from '../errors/classes.js';
import { FROM_JSON, isData } from '../schema/convert.js';
import { Embedded } from '../schema/fits.js';
import { withLongNumbers } from '../schema/long-numbers.js';
import { isLong } from '../schema/spell.js';
import { describeJsonFault } from './json-fault.js';
import { protoKey, tooDeep } from './refusals.js';

/**
 * Refuses what would overflow a recursive validator's stack, or poison a later merge. It also tells
 * whether it met a number that may have been rounded, which spares every body a second walk.
 */
export function checkStructure(value: unknown, what: string, limits: Limits, depth = 1): boolean {
  if (typeof value !== 'object' || value === null) return isLong(value);
  if (depth > limits.depth) throw tooDeep(what, limits);
  let hasLong = false;
  if (Array.isArray(value)) {
    for (const item of value) if (checkStructure(item, what, limits, depth + 1)) hasLong = true;
  } else if (value.constructor === Object || isData(value)) {
    for (const key in value) {
      if (key === '__proto__') throw protoKey(what);
      const item = (value as Record<string, unknown>)[key];
      if (typeof item === 'object' ? checkStructure(item, what, limits, depth + 1) : isLong(item))
        hasLong = true;
    }
  }
  return hasLong;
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

/** Nothing for text that is no JSON. */
function attempt(text: string, what: string, limits: Limits): unknown {
  if (text.length > LONG_TEXT && nestsDeeperThan(text, limits.depth)) throw tooDeep(what, limits);
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function invalidJson(text: string, what: string): Error {
  return new BadRequestError(`The ${what} is not valid JSON${describeJsonFault(text)}`);
}

/** `onLong` is given the text, if that holds a number which may have been rounded. */
export function parseJson(
  text: string,
  what: string,
  limits: Limits,
  onLong?: (json: string) => void,
): unknown {
  const value = attempt(text, what, limits);
  if (value === undefined) throw invalidJson(text, what);
  if (checkStructure(value, what, limits)) onLong?.(text);
  return value;
}

/** JSON inside a parameter or a form. Nothing for text that is no JSON; a limit still refuses. */
export function embeddedJson(text: string, what: string, limits: Limits): Embedded | undefined {
  const value = attempt(text, what, limits);
  if (value === undefined) return undefined;
  const hasLong = checkStructure(value, what, limits);
  return hasLong ? withLongNumbers(value, text) : new Embedded(value, FROM_JSON);
}
