import { once } from 'node:events';
import { connect } from 'node:net';

/** The bytes of a request. They are made beforehand, so that the client costs next to nothing. */
export function encode(line, { headers = {}, body } = {}) {
  const length = body === undefined ? {} : { 'Content-Length': Buffer.byteLength(body) };
  const fields = Object.entries({ Host: 'bench', ...headers, ...length });
  const head = `${line} HTTP/1.1\r\n${fields.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`;
  return Buffer.concat([Buffer.from(head), Buffer.from(body ?? '')]);
}

const BOUNDARY = 'a-boundary-as-long-as-a-browser-makes-it';

/** A multipart body from `[name, text, filename?]` parts, with its header. */
export function multipart(parts) {
  const encoded = parts.map(([name, text, filename]) => {
    const disposition = `form-data; name="${name}"${filename ? `; filename="${filename}"` : ''}`;
    return `--${BOUNDARY}\r\nContent-Disposition: ${disposition}\r\n\r\n${text}\r\n`;
  });
  const headers = { 'Content-Type': `multipart/form-data; boundary=${BOUNDARY}` };
  return { headers, body: `${encoded.join('')}--${BOUNDARY}--\r\n` };
}

function isWhole(text) {
  const end = text.indexOf('\r\n\r\n');
  if (end === -1) return false;
  const head = text.slice(0, end);
  if (/^transfer-encoding: chunked/im.test(head)) return text.endsWith('\r\n0\r\n\r\n');
  return text.length >= end + 4 + Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? 0);
}

/** A kept-alive loopback connection. `send` gives the response, and rejects on another status. */
export async function openConnection(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  let waiting;
  let text = '';
  socket.on('data', (chunk) => {
    if (!isWhole((text += chunk))) return;
    const whole = text;
    text = '';
    if (whole.startsWith(`HTTP/1.1 ${waiting.status}`)) waiting.resolve(whole);
    else waiting.reject(new Error(`Expected ${waiting.status}, and got:\n${whole.slice(0, 2000)}`));
  });
  socket.on('error', (error) => waiting?.reject(error));
  socket.on('close', () => waiting?.reject(new Error('The server closed the connection')));
  return {
    socket,
    send: (bytes, status) =>
      new Promise((resolve, reject) => {
        waiting = { status, resolve, reject };
        socket.write(bytes);
      }),
  };
}
