/** Text from a document gets into a client through this file alone. */

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const LINE_END = /\r\n|[\n\r\u0085\u2028\u2029]/;
/** Control characters, and those that reorder what an editor shows. */
const UNSEEN = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\uFEFF]/gu;
const WIDTH = 100;

function escapeUnseen(text: string): string {
  return text.replace(UNSEEN, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function quote(text: string): string {
  return `'${escapeUnseen(text.replace(/['\\]/g, '\\$&'))}'`;
}

/** As a member of a type, `new` would start a construct signature. */
export function memberName(name: string): string {
  return IDENTIFIER.test(name) && name !== 'new' ? name : quote(name);
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

export function block(members: readonly string[]): string {
  return members.length === 0 ? '{}' : `{\n${indent(members.join('\n'))}\n}`;
}

/** A TSDoc comment and its line end, or nothing. An `@` in the text starts no tag or directive. */
export function comment(paragraphs: readonly unknown[], tags: readonly string[] = []): string {
  const text = paragraphs
    .filter((paragraph): paragraph is string => typeof paragraph === 'string')
    .map((paragraph) => paragraph.trim().replace(/(?<!\w)@/g, '\\@'))
    .filter(Boolean);
  if (text.length + tags.length === 0) return '';
  const lines = [...new Set(text), ...tags]
    .join('\n\n')
    .split(LINE_END)
    .map((line) => escapeUnseen(line.replaceAll('\t', '  ')).replaceAll('*/', '*\\/').trimEnd());
  if (lines.length === 1) return `/** ${lines[0]} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

/** The source of a JSON value. `nameOf` gives the constant, if any, that stands for a part of it. */
export function literal(value: unknown, nameOf?: (part: unknown) => string | undefined): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return `${value}`;
  const write = (part: unknown): string => nameOf?.(part) ?? literal(part, nameOf);
  // Written plainly, even in quotes, this key would set the prototype.
  const keyOf = (key: string): string =>
    key === '__proto__' ? `[${quote(key)}]` : /^[1-9]\d{0,8}$/.test(key) ? key : memberName(key);
  const members = Array.isArray(value)
    ? value.map(write)
    : Object.entries(value).flatMap(([key, part]) =>
        part === undefined ? [] : `${keyOf(key)}: ${write(part)}`,
      );
  const [opening, closing] = Array.isArray(value) ? '[]' : '{}';
  const line = members.join(', ');
  if (line.length > WIDTH - 20 || line.includes('\n'))
    return `${opening}\n${indent(members.join(',\n'))},\n${closing}`;
  return Array.isArray(value) || line === '' ? opening! + line + closing : `{ ${line} }`;
}

/** Hands out identifiers, each once. */
export class Names {
  readonly #taken: Set<string>;
  readonly #lastSuffix = new Map<string, number>();

  constructor(reserved: Iterable<string>) {
    this.#taken = new Set(reserved);
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  take(wanted: string, joint = ''): string {
    let name = wanted;
    let suffix = this.#lastSuffix.get(wanted) ?? 1;
    while (this.#taken.has(name)) name = `${wanted}${joint}${++suffix}`;
    this.#lastSuffix.set(wanted, suffix);
    this.#taken.add(name);
    return name;
  }
}

/** `pet-owner` gives `PetOwner`. No keyword starts with a capital. */
export function typeName(text: string): string {
  const words = text.match(/[A-Za-z\d]+/g) ?? [];
  const name = words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join('');
  return /^[A-Z]/.test(name) ? name : `Schema${name}`;
}
