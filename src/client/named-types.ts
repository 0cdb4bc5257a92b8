import type { JsonSchema, Side } from '../schema/types.js';
import { listOf, unionsOf, type Schemas } from './schemas.js';
import { indent, typeName, type Names } from './source-text.js';
import { differsBySide, docOf, textOf, typeOf, type TypeContext, type Union } from './type-text.js';

export function declareType(name: string, type: Union, isExported = true): string {
  const head = `${isExported ? 'export ' : ''}type ${name} =`;
  const line = textOf(type);
  if (type.length < 2 || head.length + line.length < 100) return `${head} ${line};`;
  return `${head}\n${indent(type.map((member) => `| ${member}`).join('\n'))};`;
}

/** The types of a document's named schemas. One that differs on the way in has a second, `PetInput`. */
export class NamedTypes {
  readonly #schemas: Schemas;
  readonly #names: Names;
  readonly #differs: (schema: JsonSchema) => boolean;
  readonly #outputs = new Map<string, string>();
  readonly #inputs = new Map<string, string | undefined>();
  /** A name that would hide a global, as `Error` would, is given to a type only as it is exported. */
  readonly #exportedAs = new Map<string, string>();

  constructor(schemas: Schemas, names: Names, exported: ReadonlySet<string>) {
    this.#schemas = schemas;
    this.#names = names;
    this.#differs = schemas.finder(differsBySide);
    const wanted = [...schemas.named.keys()].map((name) => [name, typeName(name)] as const);
    const isExact = ([name, type]: readonly [string, string]): number => Number(name === type);
    for (const [name, type] of wanted.sort((a, b) => isExact(b) - isExact(a))) {
      const isTaken = names.has(type);
      const local = names.take(isTaken ? `${type}Schema` : type);
      this.#outputs.set(name, local);
      if (isTaken && name === type && !exported.has(type)) this.#exportedAs.set(local, type);
    }
  }

  of(schema: JsonSchema, side: Side): Union {
    return typeOf(schema, this.#context(side));
  }

  /** Call it last: it declares the inputs that have been asked for by then. */
  declarations(): string[] {
    const outputs = [...this.#schemas.named.keys()].map((name) =>
      this.#declare(name, this.#outputs.get(name)!, 'response'),
    );
    const inputs: string[] = [];
    for (const [name, local] of this.#inputs)
      if (local) inputs.push(this.#declare(name, local, 'request'));
    return [...outputs, ...inputs];
  }

  #declare(name: string, local: string, side: Side): string {
    const schema = this.#schemas.named.get(name)!;
    const type = typeOf(schema, this.#context(side, [name]), 'join');
    const alias = this.#exportedAs.get(local);
    const declared = docOf(schema) + declareType(local, type, !alias);
    return alias ? `${declared}\nexport type { ${local} as ${alias} };` : declared;
  }

  #nameOf(name: string, side: Side): string {
    const output = this.#outputs.get(name)!;
    if (side === 'response') return output;
    if (!this.#inputs.has(name)) {
      const differs = this.#differs(this.#schemas.named.get(name)!);
      const stem = this.#exportedAs.get(output) ?? output;
      this.#inputs.set(name, differs ? this.#names.take(`${stem}Input`) : undefined);
    }
    return this.#inputs.get(name) ?? output;
  }

  /**
   * An alias may not be part of itself, yet a parent often lists the children that extend it. Such
   * a child gets its parent's own fields written out. `trail` starts with the alias being declared.
   */
  #context(side: Side, trail: readonly string[] = []): TypeContext {
    const refer: TypeContext['refer'] = (name, via) => {
      if (!via || !this.#leads(name, trail[0]!, via)) return [this.#nameOf(name, side)];
      if (via === 'union' || trail.includes(name)) return ['unknown'];
      const { anyOf, oneOf, ...own } = this.#schemas.named.get(name)!;
      return typeOf(own, this.#context(side, [...trail, name]), 'join');
    };
    return { schemas: this.#schemas, side, refer };
  }

  /** Whether one named schema is made of another: in any way, or as a member of unions alone. */
  #leads(from: string, to: string, via: 'join' | 'union'): boolean {
    const reached = new Set([from]);
    const visit = (schema: JsonSchema, isMember: boolean): void => {
      const name = this.#schemas.nameIn(schema);
      if (name !== undefined && (isMember || via === 'join')) reached.add(name);
      for (const part of listOf(schema.allOf)) visit(part, false);
      for (const option of unionsOf(schema).flat()) visit(option, true);
    };
    for (const name of reached) visit(this.#schemas.named.get(name)!, false);
    return reached.has(to);
  }
}
