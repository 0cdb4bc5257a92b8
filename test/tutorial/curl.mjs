// As much of curl as the tutorial uses, since the slow tests need only Node.
import { request } from 'node:http';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    include: { type: 'boolean', short: 'i' },
    request: { type: 'string', short: 'X' },
    header: { type: 'string', short: 'H', multiple: true, default: [] },
    json: { type: 'string' },
    'no-progress-meter': { type: 'boolean' },
  },
});
const method = values.request ?? (values.json ? 'POST' : 'GET');
const headers = Object.fromEntries(values.header.map((line) => line.split(': ')));
if (values.json) headers['Content-Type'] = 'application/json';

request(`http://${positionals[0]}`, { method, headers, agent: false }, (response) => {
  const { httpVersion, statusCode, statusMessage, rawHeaders } = response;
  const fields = rawHeaders.map((text, at) => text + (at % 2 ? '\r\n' : ': ')).join('');
  if (values.include)
    process.stdout.write(`HTTP/${httpVersion} ${statusCode} ${statusMessage}\r\n${fields}\r\n`);
  response.pipe(process.stdout);
}).end(values.json);
