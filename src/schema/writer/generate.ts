import * as core from 'zod/v4/core';
import { once } from '../../startup/once.js';
import { isDictionary, isEntity, simpleDefault, usualDateTest } from './plain-values.js';
import { unproven, type Fields, type List, type Literal, type Plan, type Scalar } from './plan.js';
import type { Writer } from './sink.js';
import { Source } from './source.js';
import { optionsOf } from './unions.js';

const GIVE_UP = 'return -1;';
/** Up to so many literals are compared in turn, and each has its text ready. */
const FEW = 4;

function isWritable(value: unknown): boolean {
  return value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value);
}

/** Each method gives code that writes the variable `value`, or runs `fail` if it cannot. */
class Generator {
  readonly source = new Source();
  readonly #functions = new Map<Plan, string>();
  readonly #isDate = usualDateTest();

  write(plan: Plan, value: string, fail: string): string {
    switch (plan.kind) {
      case 'literal':
        return this.#literal(plan, value, fail);
      case 'union':
        return this.#union(optionsOf(plan), value, fail);
      case 'any':
        return `if ((at = ${this.source.constant(this.#isDate)}(${value}) ? sink.date(at, ${value}) : sink.any(at, ${value})) < 0) ${fail}`;
      case 'list':
      case 'fields':
        return `if ((at = ${this.#functionFor(plan)}(sink, at, ${value})) < 0) ${fail}`;
      default:
        return this.#scalar(plan, value, fail);
    }
  }

  #functionFor(plan: List | Fields): string {
    if (this.#functions.has(plan)) return this.#functions.get(plan)!;
    const name = this.source.name();
    this.#functions.set(plan, name);
    this.source.define(name, plan.kind === 'list' ? this.#list(plan) : this.#fields(plan));
    return name;
  }

  #scalar({ kind, tests }: Scalar, value: string, fail: string): string {
    const { source } = this;
    const isKind =
      kind === 'date'
        ? `${source.constant(this.#isDate)}(${value})`
        : kind === 'number'
          ? `Number.isFinite(${value})`
          : `typeof ${value} === '${kind}'`;
    const passes = [isKind, ...tests.map((test) => `${source.constant(test)}(${value})`)];
    const write =
      kind === 'boolean'
        ? `if (${value}) ${source.text('true')} else ${source.text('false')}`
        : kind === 'bigint'
          ? `if ((at = sink.any(at, ${value})) < 0) ${fail}`
          : `at = sink.${kind}(at, ${value});`;
    return `if (!(${passes.join(' && ')})) ${fail}\n${write}`;
  }

  #literal({ values }: Literal, value: string, fail: string): string {
    const { source } = this;
    const writable = [...values].filter(isWritable);
    if (writable.length > FEW)
      return `if (!${source.constant(new Set(writable))}.has(${value})) ${fail}\nat = sink.any(at, ${value});`;
    const branches = writable.map(
      (each) => `if (${value} === ${source.constant(each)}) ${source.text(JSON.stringify(each))}`,
    );
    return [...branches, fail].join('\nelse ');
  }

  #union(options: readonly Plan[], value: string, fail: string): string {
    const [done, start] = [this.source.name(), this.source.name()];
    const tries = options.map((option) => {
      const next = this.source.name();
      return `${next}: { ${this.write(option, value, `break ${next};`)}\nbreak ${done}; }\nat = ${start};`;
    });
    return `${done}: { const ${start} = at;\n${tries.join('\n')}\n${fail} }`;
  }

  /** Each member is written after a comma, and the first comma then becomes the opening bracket. */
  #bracketed(brackets: '[]' | '{}', members: string): string {
    return `const start = at;
      ${members}
      if (at === start) at++;
      ${this.source.text(brackets[1]!)}
      sink.bytes[start] = ${brackets.charCodeAt(0)};`;
  }

  #list({ item, min, max }: List): string {
    const { source } = this;
    const items = `for (let index = 0; index < length; index++) {
      const item = value[index];
      ${source.text(',')}
      ${this.write(item, 'item', GIVE_UP)}
    }`;
    return `if (!Array.isArray(value) || value.toJSON !== undefined) ${GIVE_UP}
      const { length } = value;
      if (!(length >= ${source.constant(min)} && length <= ${source.constant(max)})) ${GIVE_UP}
      ${this.#bracketed('[]', items)}`;
  }

  #fields(plan: Fields): string {
    const { source } = this;
    const fields = plan.fields.map((field) => ({ ...field, variable: source.name() }));
    if (fields.some(({ name }) => name === '__proto__')) unproven();
    // A tag comes first, so that the wrong option of a union reads no further.
    const isTag = (field: (typeof fields)[number]): boolean =>
      field.plan.kind === 'literal' && !field.absent;
    const read = ({ name, variable }: (typeof fields)[number]): string =>
      `let ${variable} = value[${source.constant(name)}];`;
    const tags = fields.filter(isTag).map((field) => {
      const values = source.constant((field.plan as Literal).values);
      return `${read(field)} if (!${values}.has(${field.variable})) ${GIVE_UP}`;
    });
    const members = fields.map((field) => {
      const { name, absent, variable } = field;
      const write = `${source.text(`,${JSON.stringify(name)}:`)}\n${this.write(field.plan, variable, GIVE_UP)}`;
      if (absent === 'omit') return `${read(field)}\nif (${variable} !== undefined) { ${write} }`;
      if (!absent) return isTag(field) ? write : `${read(field)}\n${write}`;
      const fill = `${variable} = ${source.constant(simpleDefault(absent))}();`;
      return `${read(field)}\nif (${variable} === undefined) ${fill}\n${write}`;
    });
    return `if (typeof value !== 'object' || value === null) ${GIVE_UP}
      if (value.constructor !== Object && !${source.constant(isEntity)}(value)) ${GIVE_UP}
      if (Array.isArray(value) || typeof value.toJSON === 'function' || typeof value.then === 'function') ${GIVE_UP}
      ${tags.join('\n')}
      ${this.#bracketed('{}', [...members, this.#others(plan)].join('\n'))}`;
  }

  #others({ fields, others }: Fields): string {
    if (others === 'drop') return '';
    const { source } = this;
    const isListed = `${source.constant(new Set(fields.map(({ name }) => name)))}.has(key)`;
    if (others === 'refuse') return `for (const key in value) if (!${isListed}) ${GIVE_UP}`;
    // In an object, a key that is a whole number goes before those that came earlier.
    const movesUp = fields.length > 0 ? `key.charCodeAt(0) <= 57 || ` : '';
    return `if (!${source.constant(isDictionary)}(value)) ${GIVE_UP}
      for (const key in value) {
        if (${isListed}) continue;
        if (${movesUp}key === '__proto__' || !${source.constant(others.name)}(key)) ${GIVE_UP}
        const other = value[key];
        ${source.text(',')}
        at = sink.string(at, key);
        ${source.text(':')}
        ${this.write(others.plan, 'other', GIVE_UP)}
      }`;
  }
}

/** Gives `undefined` where no plan can be made, or generating code is forbidden. */
function generateWriter(makePlan: () => Plan): Writer | undefined {
  if (core.config().jitless) return undefined;
  try {
    const generator = new Generator();
    generator.source.define('root', generator.write(makePlan(), 'value', GIVE_UP));
    return generator.source.build('root') as Writer;
  } catch {
    return undefined;
  }
}

/** Each is made at its first use, to keep startup short. */
export function writersFor(plan: () => Plan): (of: 'value' | 'page') => Writer | undefined {
  const ofValue = once(() => generateWriter(plan));
  const ofPage = once(() =>
    generateWriter(() => ({ kind: 'list', item: plan(), min: 0, max: Infinity })),
  );
  return (of) => (of === 'value' ? ofValue() : ofPage());
}
