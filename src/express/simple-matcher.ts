import type { Layer } from './layers.js';
import { variantsOf } from './path-pattern.js';

// Express matches a path with a regular expression, and collects its parameters in a hash table that
// is slow to merge. Most paths are plain segments, and most requests spell them exactly: those are
// matched here by comparing text. This only ever says yes; all else is left to Express's matcher. It
// assumes that a layer keeps that in `matchers`, and is used only if the two agree on a sample.

type Matcher = NonNullable<Layer['matchers']>[number];

/** Text, and the parameter that follows it. */
type Stretch = { text: string; name: string | undefined };

/** Only for a path whose parameters are each a whole segment. */
function stretchesOf(path: string): Stretch[] | undefined {
  const [variant, other] = variantsOf(path);
  if (other || path.endsWith('/')) return undefined;
  const stretches: Stretch[] = [];
  for (const piece of variant!) {
    const last = stretches.at(-1);
    if (piece.type === 'text') {
      if (last && !piece.value.startsWith('/')) return undefined;
      stretches.push({ text: piece.value, name: undefined });
    } else {
      if (piece.type !== 'param' || piece.name === '__proto__') return undefined;
      if (!last?.text.endsWith('/') || last.name) return undefined;
      last.name = piece.name;
    }
  }
  return stretches;
}

function matchExactly(stretches: readonly Stretch[], path: string): ReturnType<Matcher> {
  const params: Record<string, string> = {};
  let at = 0;
  for (const { text, name } of stretches) {
    if (!path.startsWith(text, at)) return false;
    at += text.length;
    if (name === undefined) break;
    const slash = path.indexOf('/', at);
    const value = path.slice(at, slash === -1 ? undefined : slash);
    if (value === '' || value.includes('%')) return false;
    params[name] = value;
    at += value.length;
  }
  return at === path.length && { path, params };
}

/** For the layer of a route on a router that merges parameters, and so copies them anyway. */
export function matchSimply(layer: Layer, pattern: string): void {
  const { matchers } = layer;
  if (matchers?.length !== 1) return;
  const theirs = matchers[0]!;
  // Decided at the first request that comes near, to keep the start short.
  const decide: Matcher = (first) => {
    const stretches = stretchesOf(pattern);
    matchers[0] = theirs;
    if (stretches && agree(stretches, theirs)) {
      const ours: Matcher = (path) => matchExactly(stretches, path) || theirs(path);
      matchers[0] = ours;
    }
    return matchers[0](first);
  };
  matchers[0] = decide;
}

function agree(stretches: readonly Stretch[], theirs: Matcher): boolean {
  const sample = stretches.map(({ text, name }, at) => text + (name ? `a.${at}` : '')).join('');
  const match = theirs(sample);
  return match && JSON.stringify(match) === JSON.stringify(matchExactly(stretches, sample));
}
