import { createConfig, lintFromString } from '@redocly/openapi-core';
import spectral from '@stoplight/spectral-core';
import rulesets from '@stoplight/spectral-rulesets';

// Both are used as libraries, which send no telemetry.

/** The errors under Redocly's recommended rules. */
export async function redoclyErrors(document) {
  const config = await createConfig({ extends: ['recommended'] });
  const problems = await lintFromString({ source: JSON.stringify(document), config });
  return problems
    .filter(({ severity }) => severity === 'error')
    .map(({ ruleId, message, location }) => `${ruleId} at ${location[0].pointer}: ${message}`);
}

/** The errors under Spectral's `oas` rules. */
export async function spectralErrors(document) {
  const linter = new spectral.Spectral();
  linter.setRuleset({ extends: [rulesets.oas as any], rules: {} });
  const problems = await linter.run(JSON.stringify(document));
  return problems
    .filter(({ severity }) => severity === 0)
    .map(({ code, message, path }) => `${code} at ${path.join('.')}: ${message}`);
}
