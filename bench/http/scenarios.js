import { CONTENDERS } from './contenders.js';
import { loadedResources, NEW_BOOK, TOKEN } from './workload.js';

const EVERYONE = Object.keys(CONTENDERS);
const AGAINST_EXPRESS = ['ours', 'baseline', 'express'];

export const read = (resource, rest = '/42?edition=3&format=full') => ({
  method: 'GET',
  path: resource + rest,
  headers: {},
});

export const create = (resource, changes) => ({
  method: 'POST',
  path: resource,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ ...NEW_BOOK, ...changes }),
});

export const SCENARIOS = {
  get: { label: 'GET', contenders: EVERYONE, status: 200, request: read },
  post: { label: 'POST', contenders: EVERYONE, status: 200, request: create },
  large: {
    label: '100 KB response',
    contenders: AGAINST_EXPRESS,
    status: 200,
    request: (resource) => read(resource, ''),
  },
  invalid: {
    label: 'failed validation',
    contenders: AGAINST_EXPRESS,
    status: 400,
    request: (resource) => create(resource, { pages: 0 }),
  },
  full: {
    label: 'ETag, Morgan and bearer',
    contenders: AGAINST_EXPRESS,
    status: 200,
    fullChain: true,
    request: (resource) => ({ ...read(resource), headers: { authorization: `Bearer ${TOKEN}` } }),
  },
  start: { label: 'start to first response', contenders: AGAINST_EXPRESS, request: read },
};

/** What the load sends to a contender, in turn. */
export function requestsOf(scenario, contender) {
  return loadedResources(contender.routes).map((resource) => scenario.request(resource));
}
