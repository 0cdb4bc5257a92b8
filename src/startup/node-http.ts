import type * as Http from 'node:http';
import { loadLibrary } from './load-library.js';

/**
 * Required, not imported: an `import` reads every export, and from Node 22 on one of them loads the
 * whole WebSocket client, for about 50 ms and 5 MiB.
 */
export const http: typeof Http = loadLibrary('node:http');
