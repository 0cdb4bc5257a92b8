import { NotFoundError } from 'expressive-kit';

export function found<Value>(value: Value | undefined, kind: string): Value {
  if (value === undefined) throw new NotFoundError(`No such ${kind}`);
  return value;
}
