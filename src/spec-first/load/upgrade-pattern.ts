// Files are written for servers in Java, Python and Go. JavaScript refuses some of what their
// patterns hold, and reads the rest as plain letters: `\A` as "A", and `\p{Alnum}` as "p{Alnum}".

const PUNCTUATION = '!-\\/:-@\\[-`\\{-~';
const CLASSES = new Map([
  ['all', '\\s\\S'],
  ['alnum', 'a-zA-Z0-9'],
  ['alpha', 'a-zA-Z'],
  ['blank', ' \\t'],
  ['cntrl', '\\x00-\\x1f\\x7f'],
  ['digit', '0-9'],
  ['graph', '!-~'],
  ['ld', '\\p{L}\\p{Nd}'],
  ['lower', 'a-z'],
  ['print', ' -~'],
  ['punct', PUNCTUATION],
  ['space', '\\s'],
  ['upper', 'A-Z'],
  ['word', '\\w'],
  ['xdigit', '0-9a-fA-F'],
]);
const SPELLINGS = new Map([
  ['\\A', '^'],
  ['\\Z', '$'],
  ['\\z', '$'],
  ['(?P<', '(?<'],
]);

const TOKEN =
  /\\[pP](?:\{[^}]*\}|[A-Z])|\\[xu]\{[\da-fA-F]+\}|\\[^]|\[:[a-z]+:\]|\(\?P<|\{\d+(?:,\d*)?\}|[^]/gu;
/** Signs of another dialect. The first group passes over each other escape. */
const FOREIGN =
  /(\\[^a-zA-Z]|\\[bBcdDfknrsStvwW]|\\[xu][\da-fA-F])|\\[a-zA-Z]|\[:[a-z]+:\]|\(\?P<|&&\[/g;

function compiles(pattern: string, flags: string): boolean {
  try {
    return Boolean(new RegExp(pattern, flags));
  } catch {
    return false;
  }
}

function property(token: string, inClass: boolean): string {
  const letter = token[1]!;
  const name = token.slice(2).replace(/^\{(Is(?=[A-Z]))?|\}$/g, '');
  const members = CLASSES.get(name.toLowerCase());
  if (members && !inClass) return `[${letter === 'P' ? '^' : ''}${members}]`;
  if (members && letter === 'p') return members;
  const own = `\\${letter}{${name}}`;
  return compiles(own, 'u') ? own : `\\${letter}{Script=${name}}`;
}

/** The same pattern as the `u` flag wants it, as far as its meaning is beyond doubt. */
function translate(pattern: string): string {
  const tokens = pattern.match(TOKEN)!;
  const isSet = (token = ''): boolean => /^(\\[dDsSwWpP]|\[:)/.test(token);
  let inClass = false;
  const spell = (token: string, at: number): string => {
    if (/^\\[pP]./.test(token)) return property(token, inClass);
    if (token.startsWith('\\x{')) return `\\u${token.slice(2)}`;
    // The flag allows no escape that is not needed.
    if (/^\\[^\da-zA-Z]$/u.test(token))
      return compiles(inClass ? `[${token}]` : token, 'u') ? token : token.slice(1);
    if (!inClass) {
      inClass = token === '[';
      return SPELLINGS.get(token) ?? (/^[{}\]]$/.test(token) ? `\\${token}` : token);
    }
    inClass = token !== ']';
    if (token === '-' && (isSet(tokens[at - 1]) || isSet(tokens[at + 1]))) return '\\-';
    return (token.startsWith('[:') && CLASSES.get(token.slice(2, -2))) || token;
  };
  return tokens.map(spell).join('');
}

export interface UpgradedPattern {
  pattern: string;
  /** `refused` cannot be run at all. `doubtful` runs, but holds something that JavaScript reads otherwise. */
  fault?: 'refused' | 'doubtful';
}

export function upgradePattern(pattern: string): UpgradedPattern {
  if (compiles(pattern, 'u')) return { pattern };
  const runs = compiles(pattern, '');
  const isForeign = [...pattern.matchAll(FOREIGN)].some(([, harmless]) => !harmless);
  if (!isForeign) return runs ? { pattern } : { pattern, fault: 'refused' };
  const translated = translate(pattern);
  // Java's intersection of classes.
  if (compiles(translated, 'u') && !pattern.includes('&&[')) return { pattern: translated };
  return { pattern, fault: runs ? 'doubtful' : 'refused' };
}
