import { createRequire } from 'node:module';

/**
 * Loads a dependency when its feature is first used. It is `require`, since the builder is
 * synchronous and Jest's CommonJS mode has no dynamic `import()`.
 */
export function loadLibrary<Library>(name: string): Library {
  return createRequire(import.meta.url)(name) as Library;
}
