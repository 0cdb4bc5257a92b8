/** Letter case, spaces and a charset make no other media type. */
export function normalType(type: string): string {
  const [essence, ...parameters] = type.toLowerCase().replace(/[\s"]/g, '').split(';');
  return [
    essence,
    ...parameters.filter((text) => text && !text.startsWith('charset=')).sort(),
  ].join(';');
}

export function covers(range: string, type: string): boolean {
  if (range === '*/*' || range === type) return true;
  return type.startsWith(range.endsWith('/*') ? range.slice(0, -1) : `${range};`);
}

/** The most exact of some ranges that covers a type. */
export function rangeFor(type: string, ranges: Iterable<string>): string | undefined {
  const exactness = (range: string): number => range.replaceAll('*', '').length;
  return [...ranges]
    .filter((range) => covers(range, type))
    .sort((a, b) => exactness(b) - exactness(a))[0];
}
