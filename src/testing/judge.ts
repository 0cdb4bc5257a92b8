import { AssertionError } from 'node:assert';
import type { Issue, JsonSchema } from '../schema/types.js';
import type { Documented } from './contracts.js';

const MAX_SHOWN = 5;

/** Holds one reply against its operation, and words what is wrong. */
export class Judge {
  constructor(
    readonly documented: Documented,
    readonly status: number,
  ) {}

  mismatch(problem: string): AssertionError {
    const { method, path } = this.documented.entry;
    const reply = `The ${this.status} of ${method.toUpperCase()} ${path}`;
    return new AssertionError({ message: `${reply} does not fit the document. ${problem}` });
  }

  issuesOf(schema: JsonSchema, value: unknown): Issue[] | undefined {
    return this.documented.schemas.validator(schema, 'response')(value);
  }

  /** `root` names the value: `body`, say. */
  check(schema: JsonSchema, value: unknown, root: string): void {
    const issues = this.issuesOf(schema, value);
    if (!issues) return;
    const lines = issues.map(({ path, message }) => `${[root, ...path].join('.')}: ${message}`);
    throw this.mismatch([...new Set(lines)].slice(0, MAX_SHOWN).join('; '));
  }

  checkJson(schema: JsonSchema, text: string, root: string): void {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw this.mismatch(`${root}: it is not JSON`);
    }
    this.check(schema, value, root);
  }
}
