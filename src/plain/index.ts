export { asyncHandler } from './async-handler.js';
export { asyncRouter, wrapRouter } from './async-router.js';
export { errorHandler, type ErrorHandlerOptions } from './error-handler.js';
export { notFound } from './not-found.js';
export type { Outcome } from './outcome.js';
export { paginate, type PaginateOptions } from './paginate.js';
export { poweredBy } from './powered-by.js';
export { proxyWrapper } from './proxy-wrapper.js';
export type { RouteUtilsOptions } from './responder.js';
export { responseHelpers, type ResponseHelpersOptions } from './response-helpers.js';
export {
  createResponder,
  makeRouteUtils,
  resolveRouteResponse,
  wrapRoute,
  type RouteUtils,
  type TagOption,
} from './route-utils.js';
export { serveStatic, type ServeStaticOptions } from './serve-static.js';
export { validator } from './validator.js';
