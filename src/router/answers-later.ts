import jsTokens from 'js-tokens';

// Nothing that a route declares says whether its handler will answer after it has returned, so this
// reads the function's text, as a last resort. It looks only at what minifiers and compilers keep.

/** On a wrapper of ours: the function inside it. */
export const WRAPS = Symbol.for('expressive-kit.wraps');

type Callable = ((...given: never[]) => unknown) & { [WRAPS]?: Callable };

const BLANK = /Comment$|^WhiteSpace$|^LineTerminator/;
const RES = /^(res|"res"|'res'|`res`)$/;

function tokensOf(source: string): string[] {
  return [...jsTokens(source)].filter(({ type }) => !BLANK.test(type)).map(({ value }) => value);
}

/** The index of the bracket that closes the one at `start`, or the one around it. */
function closerOf(tokens: readonly string[], start: number): number {
  let depth = 0;
  const end = tokens.slice(start + 1).findIndex((token) => {
    depth += /^[([{]$/.test(token) ? 1 : /^[)\]}]$/.test(token) ? -1 : 0;
    return depth < 0;
  });
  return start + 1 + end;
}

function hasRestParameter(tokens: readonly string[]): boolean {
  const start = tokens.findIndex((token) => token === '(' || token === '=>');
  if (tokens[start] !== '(') return false;
  const end = closerOf(tokens, start);
  return tokens.some((token, at) => token === '...' && at < end && closerOf(tokens, at) === end);
}

/** `req.res`, `req['res']`, or `{ res }` as a pattern, which an object literal is not. */
function readsRes(tokens: readonly string[]): boolean {
  return tokens.some((token, at) => {
    if (!RES.test(token)) return false;
    const before = tokens[at - 1]!;
    if (before === '.' || before === '?.') return true;
    if (before === '[') return token !== 'res';
    if (before !== '{' && before !== ',') return false;
    const end = closerOf(tokens, at);
    const after = tokens.slice(end, end + 3).join('');
    return /^\}(=[^=>]|:|\)=>|\)\{)/.test(after);
  });
}

/** Compiled, a rest parameter is a look into `arguments`. An async function only passes them on. */
function looksIntoArguments(tokens: readonly string[]): boolean {
  return /\barguments (\[|\. length)|(slice \. call|from) \( arguments|\.\.\. arguments/.test(
    tokens.join(' '),
  );
}

/** Whether a handler can reach `res`, and so answer after it has returned. */
export function canAnswerLater(handler: Callable): boolean {
  if (handler[WRAPS]) return canAnswerLater(handler[WRAPS]);
  if (handler.length > 1) return true;
  const source = Function.prototype.toString.call(handler);
  const tokens = tokensOf(source);
  const isBound = /\{\s*\[native code\]\s*\}$/.test(source);
  if (handler.length === 0 && (isBound || tokens.includes('arguments'))) return true;
  return hasRestParameter(tokens) || readsRes(tokens) || looksIntoArguments(tokens);
}

/** Whether a handler takes `next`, but may well return before its work is done. */
export function mayReturnEarly(handler: Callable): boolean {
  const isAsync = Reflect.get(handler, Symbol.toStringTag) === 'AsyncFunction';
  return handler.length > 2 && !isAsync && !handler[WRAPS];
}
