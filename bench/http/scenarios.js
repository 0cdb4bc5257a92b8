import { CONTENDERS } from './contenders.js';
import { NEW_ROW } from './waiting-workload.js';
import { loadedResources, NEW_BOOK, TOKEN } from './workload.js';

const allBut = (...names) => Object.keys(CONTENDERS).filter((name) => !names.includes(name));
const AT_ONCE = allBut('ours-etag');
const AGAINST_EXPRESS = ['ours', 'baseline', 'express'];

export const read = (resource, rest = '/42?edition=3&format=full') => ({
  method: 'GET',
  path: resource + rest,
  headers: {},
});

export const create = (resource, changes, record = NEW_BOOK) => ({
  method: 'POST',
  path: resource,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ ...record, ...changes }),
});

const WAITING = {
  contenders: allBut('ours-1000', 'ours-needs'),
  status: 200,
  waits: true,
  connections: 128,
};

export const SCENARIOS = {
  list: { ...WAITING, label: 'GET 50 rows', request: (resource) => read(resource, '?limit=50') },
  save: { ...WAITING, label: 'POST a row', request: (resource) => create(resource, {}, NEW_ROW) },
  nested: {
    ...WAITING,
    label: 'GET 50 nested rows with dates',
    request: (resource) => read(resource, '/42/loans?limit=50'),
  },
  get: { label: 'GET at once', contenders: AT_ONCE, status: 200, request: read },
  post: { label: 'POST at once', contenders: AT_ONCE, status: 200, request: create },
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
