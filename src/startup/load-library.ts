import libraries from './libraries.cjs';

/**
 * Loads a dependency when its feature is first used. It is `require`, since the builder is
 * synchronous and Jest's CommonJS mode has no dynamic `import()`.
 */
export function loadLibrary<Library>(name: string): Library {
  const load = libraries.loaders[name];
  if (!load) throw new Error(`"${name}" needs a line in libraries.cjs.`);
  return load() as Library;
}
