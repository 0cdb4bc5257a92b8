import type { Oapi } from './record.js';
import { copyObject } from '../openapi/copy-object.js';
import type { OapiBlock } from '../openapi/types.js';
import { toRequirements } from '../security/requirements.js';
import { StartupError } from '../startup/startup-error.js';

/** Checks an `oapi` block, and gathers its parameters into one list. */
export function declareOapi(block: OapiBlock | undefined, where: string): Oapi {
  if (block === undefined) return {};
  const checked = copyObject<OapiBlock>('oapi', block, { where, name: 'oapi' });
  const { pathParameters, queryParameters, headerParameters, security, ...rest } = checked;
  const oapi: Oapi = rest;
  const lists = { path: pathParameters, query: queryParameters, header: headerParameters };
  for (const [location, list] of Object.entries(lists)) {
    if (!list) continue;
    const placed = list.map((parameter) => ({
      ...(!('$ref' in Object(parameter)) && { in: location }),
      ...parameter,
    }));
    const name = `oapi.${location}Parameters`;
    oapi.parameters = [
      ...(oapi.parameters ?? []),
      ...copyObject<[]>('parameter[]', placed, { where, name }),
    ];
  }
  if (security) oapi.security = toRequirements(security, where, 'oapi.security');
  if (oapi.pathOverride?.startsWith('/') === false) {
    throw new StartupError(
      'OAPI_INVALID',
      where,
      'oapi.pathOverride must be a whole path, as /v1/books/{id}.',
    );
  }
  return oapi;
}

/** A route's block over its router's: parameters and responses add up, and the rest is replaced. */
export function mergeOapi(defaults: Oapi, own: Oapi): Oapi {
  const merged = { ...defaults, ...own };
  if (defaults.parameters && own.parameters)
    merged.parameters = [...defaults.parameters, ...own.parameters];
  if (defaults.responses && own.responses)
    merged.responses = { ...defaults.responses, ...own.responses };
  return merged;
}
