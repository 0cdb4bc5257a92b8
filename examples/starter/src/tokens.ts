import { createHash, timingSafeEqual } from 'node:crypto';

export interface Caller {
  name: string;
}

const digest = (text: string) => createHash('sha256').update(text).digest();

/** Knows one caller, whose token is API_TOKEN. Look up your own users, or verify a JWT, here. */
export function findCaller(token: string): Caller | undefined {
  const known = process.env.API_TOKEN;
  return known && timingSafeEqual(digest(token), digest(known)) ? { name: 'owner' } : undefined;
}
