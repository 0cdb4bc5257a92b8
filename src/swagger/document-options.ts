import { selectOperations, type OperationFacts } from '../openapi/select-operations.js';
import type { OpenApiDocument } from '../openapi/types.js';
import { toVersion, VERSIONS, type Version } from '../openapi/versions.js';
import { toJsonText } from '../response/json-text.js';
import { checkOption, checkTypes, isObject } from '../startup/check-options.js';

export interface DocumentOptions {
  /** Default `'3.1'`. `'3.0'` is for gateways and older tools. */
  openapi?: Version | undefined;
  /** Which operations to show. Components and tags that only the others use are left out. */
  include?: ((operation: OperationFacts) => boolean) | undefined;
  /** Has the last word. It returns a document, or changes the one that it is given. */
  transform?: ((document: OpenApiDocument) => object | void) | undefined;
}

export const DOCUMENT_OPTIONS = ['openapi', 'include', 'transform'] as const;

export function checkDocumentOptions(options: DocumentOptions, where: string): void {
  const { openapi = '3.1' } = options;
  checkOption(VERSIONS.includes(openapi), where, 'openapi', `'3.0', '3.1' or '3.2'`);
  checkTypes(options, { include: 'function', transform: 'function' }, where);
}

/** A whole 3.1 document as the options want it, both as JSON text. */
export function applyOptions(text: string, options: DocumentOptions, where: string): string {
  const { openapi = '3.1', include, transform } = options;
  let result = text;
  if (include || openapi !== '3.1') {
    const whole = JSON.parse(text) as OpenApiDocument;
    const isShown = (operation: OperationFacts): boolean => {
      const verdict: unknown = include!(operation);
      // A promise is truthy, and would show everything.
      checkOption(!(verdict instanceof Promise), where, 'include', 'a function that is not async');
      return Boolean(verdict);
    };
    result = JSON.stringify(toVersion(include ? selectOperations(whole, isShown) : whole, openapi));
  }
  if (!transform) return result;
  const given = JSON.parse(result) as OpenApiDocument;
  const changed = transform(given) ?? given;
  const expected = 'a function that is not async, and returns a document or nothing';
  checkOption(isObject(changed) && 'openapi' in changed, where, 'transform', expected);
  return toJsonText(changed)!;
}
