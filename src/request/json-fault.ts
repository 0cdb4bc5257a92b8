// V8 gives no position for an unexpected token, and quotes the text instead, which can hold a
// password. So JSON that it has refused is scanned again here, only to say where and why.

const SPACE = /[ \t\r\n]*/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^(NaN|[-+]?Infinity|undefined|None)/, 'Write null where there is no value'],
  [/^(True|False)/, 'Write true and false in lower case'],
  [/^(\/[/*]|#)/, 'JSON has no comments'],
  [/^['\u2018\u201c]/, 'Put text and names in double quotes'],
];

/** The offset of the first character that JSON does not allow where it stands. */
function faultIn(text: string): number {
  let at = 0;
  function take(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    const found = pattern.test(text);
    if (found) at = pattern.lastIndex;
    return found;
  }
  function takeMark(mark: string): boolean {
    take(SPACE);
    return text[at] === mark && ++at > 0;
  }
  function takeRestOfString(): boolean {
    do take(PLAIN_TEXT);
    while (take(ESCAPE));
    return text[at] === '"' && ++at > 0;
  }

  const closers: string[] = [];
  for (;;) {
    if (closers.at(-1) === '}' && !(takeMark('"') && takeRestOfString() && takeMark(':')))
      return at;
    const closer = takeMark('{') ? '}' : takeMark('[') ? ']' : undefined;
    if (closer && !takeMark(closer)) {
      closers.push(closer);
      continue;
    }
    if (!closer && !(takeMark('"') ? takeRestOfString() : take(SCALAR))) return at;
    while (closers.length > 0 && takeMark(closers.at(-1)!)) closers.pop();
    take(SPACE);
    if (closers.length === 0 || !takeMark(',')) return at;
  }
}

function adviceAt(text: string, at: number): string | undefined {
  if (text.includes('\0')) return 'Its encoding must be UTF-8, or be named by a charset';
  const rest = text.slice(at, at + 10);
  if (/^[\]}]/.test(rest) && text.slice(0, at).trimEnd().endsWith(','))
    return 'Leave out the comma before it';
  return ADVICE.find(([pattern]) => pattern.test(rest))?.[1];
}

/** What follows "is not valid JSON". It quotes nothing of the text. */
export function describeJsonFault(text: string): string {
  const at = faultIn(text);
  let line = 1;
  let start = 0;
  for (let end; (end = text.indexOf('\n', start)) !== -1 && end < at; start = end + 1) line++;
  const place = `at position ${at} (line ${line}, column ${at - start + 1})`;
  const advice = adviceAt(text, at);
  return `${at === text.length ? ': it ends too soon,' : ''} ${place}${advice ? `. ${advice}` : ''}`;
}
