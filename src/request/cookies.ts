function decode(raw: string): string {
  const value = raw.length > 1 && raw.startsWith('"') && raw.endsWith('"') ? raw.slice(1, -1) : raw;
  try {
    return decodeURIComponent(value);
  } catch {
    // Percent-encoding is only a custom in cookies, and another site's cookie is no error of ours.
    return value;
  }
}

/** The values of each cookie, in the order sent. */
export function readCookies(header: string | undefined): Map<string, string[]> {
  const cookies = new Map<string, string[]>();
  for (const pair of header?.split(';') ?? []) {
    const mark = pair.indexOf('=');
    if (mark === -1) continue;
    const name = pair.slice(0, mark).trim();
    const values = cookies.get(name) ?? [];
    values.push(decode(pair.slice(mark + 1).trim()));
    cookies.set(name, values);
  }
  return cookies;
}
