export { testClient } from './test-client.js';
export type { TestClient } from './types.js';
