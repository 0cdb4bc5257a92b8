import { createServer } from 'node:http';
import type { BootstrapOptions } from 'expressive-kit';
import { Histogram, register } from 'prom-client';

const durations = new Histogram({
  name: 'http_request_duration_seconds',
  help: 'How long each operation takes',
  labelNames: ['operation', 'status'],
});

// By operation and not by path, of which there is no end.
const record = (operation = 'none', status: number, ms: number) =>
  durations.observe({ operation, status }, ms / 1000);

export const hooks: BootstrapOptions['hooks'] = {
  onSuccess: (req, status, ms) => record(req.operation?.id, status, ms),
  onError: (req, _error, status, ms) => record(req.operation?.id, status, ms),
};

/** For a port of its own, which the proxy does not lead to. */
export const metricsServer = createServer(async (_req, res) => {
  res.setHeader('Content-Type', register.contentType).end(await register.metrics());
});
