import { expect } from 'vitest';

/** Expects a startup error with its code, the route or call that it is about, and the fix. */
export function expectMistake(call, code, where, fix) {
  let error;
  try {
    call();
  } catch (thrown) {
    error = thrown;
  }
  const opening = `[${code}] ${where}: `;
  expect(error?.message.slice(0, opening.length)).toBe(opening);
  expect(error.code).toBe(code);
  expect(error.message).toContain(fix);
}
