// The one form that every bundler and file tracer follows, and still runs only when it is called,
// is a `require` of a literal in a CommonJS file. So this file is shipped as it stands.

const { join } = require('node:path');

exports.loaders = {
  'node:http': () => require('node:http'),
  'node:module': () => require('node:module'),

  '@scalar/openapi-upgrader/2.0-to-3.0': () => require('@scalar/openapi-upgrader/2.0-to-3.0'),
  'ajv-formats': () => require('ajv-formats'),
  'ajv/dist/2020.js': () => require('ajv/dist/2020.js'),
  cors: () => require('cors'),
  'express/package.json': () => require('express/package.json'),
  'express-rate-limit': () => require('express-rate-limit'),
  morgan: () => require('morgan'),
  randexp: () => require('randexp'),
  yaml: () => require('yaml'),
  'zod-to-json-schema': () => require('zod-to-json-schema'),

  './swagger-ui-copy.cjs': () => require('./swagger-ui-copy.cjs'),
};

exports.filename = module.filename;

// Only for file tracers such as @vercel/nft, which copy what such a path names, if it is installed.
exports.scalarFile = function () {
  return join(__dirname, '../../@scalar/api-reference/dist/browser/standalone.js');
};
