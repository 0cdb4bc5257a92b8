import type { DependencyRecord } from '../../declaration/dependency.js';
import type { Settings } from '../../declaration/settings.js';
import { TEXT_PARTS } from '../../http/parts.js';
import { resolveRequirements } from '../../security/requirements.js';
import { checkKeys, checkOption, isObject } from '../../startup/check-options.js';
import { declareErrors } from '../declare-errors.js';
import { inputSchema } from '../declare-input.js';
import { BRAND, needsIn } from './needs-in.js';
import type { DependencyDeclaration } from './types.js';

const KEYS = [...TEXT_PARTS, 'security', 'errors', 'needs'] as const;

export function defineDependency(
  { schemes }: Settings,
  declaration: DependencyDeclaration,
  resolve: DependencyRecord['resolve'],
): DependencyRecord {
  const where = 'defineDependency()';
  checkOption(isObject(declaration), where, 'the first argument', 'a declaration, or {}');
  checkKeys(declaration, KEYS, where, 'the declaration');
  checkOption(typeof resolve === 'function', where, 'the second argument', 'a function');
  const { needs } = declaration;
  // A getter may name what is defined further down.
  const isLazy = Object.values(Object.getOwnPropertyDescriptors(needs ?? {})).some(
    ({ get }) => get,
  );
  if (!isLazy) needsIn(needs, where);
  const parts = TEXT_PARTS.filter((part) => declaration[part] !== undefined);
  const dependency: DependencyRecord = {
    schemas: Object.fromEntries(
      parts.map((part) => [part, inputSchema(part, declaration[part], where)]),
    ),
    security: resolveRequirements(declaration.security, schemes, where),
    errors: declareErrors(declaration.errors, where),
    needs,
    resolve,
  };
  return Object.defineProperty(dependency, BRAND, { value: true });
}
