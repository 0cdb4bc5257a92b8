/** A default or an example as JSON shows it: a date as an ISO string, a bigint as its digits. */
export function wireValue(value: unknown): unknown {
  const text = JSON.stringify([value], (_key, item: unknown) =>
    typeof item === 'bigint' ? `${item}` : item,
  );
  return (JSON.parse(text) as unknown[])[0];
}
