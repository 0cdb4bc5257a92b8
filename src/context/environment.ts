const PRODUCTION = /^prod(uction)?$/i;
const DEVELOPMENT = /^dev(elopment)?$/i;

function names(): string[] {
  return [process.env.ENV, process.env.NODE_ENV].flatMap((name) => name?.trim() || []);
}

/** Reads an environment variable. Unset or empty, it gives `fallback`, or throws without one. */
export function getEnvVar(name: string, fallback?: string): string {
  const value = process.env[name] || fallback;
  if (value === undefined) throw new Error(`The environment variable ${name} is unset or empty`);
  return value;
}

/** Whether `ENV`, or else `NODE_ENV`, is `prod` or `production`. */
export function isProd(): boolean {
  return PRODUCTION.test(names()[0] ?? '');
}

export function isDev(): boolean {
  return !isProd();
}

/** Stricter than `isDev`: a server whose environment nobody set must not show its errors. */
export function isExplicitlyDev(): boolean {
  const given = names();
  return (
    given.some((name) => DEVELOPMENT.test(name)) && !given.some((name) => PRODUCTION.test(name))
  );
}
