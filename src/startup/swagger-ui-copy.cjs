// No bundler carries a file that is only read, so the build replaces this module with its value.
// Base64 keeps minifiers and `process.env` replacers out of the text.

const { readFileSync } = require('node:fs');
const { gzipSync } = require('node:zlib');

const FILES = [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'favicon-32x32.png',
  'oauth2-redirect.html',
  'oauth2-redirect.js',
];

for (const file of FILES) {
  const bytes = readFileSync(require.resolve(`swagger-ui-dist/${file}`));
  exports[file] = gzipSync(bytes).toString('base64');
}
