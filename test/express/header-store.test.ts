import { OutgoingMessage, ServerResponse } from 'node:http';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { prepareHeaders, type HeaderChange } from '../../src/express/header-store.js';

const CHANGES: HeaderChange[] = [
  ['X-One', '1'],
  ['X-Gone', 'soon'],
  ['x-two', '2'],
  ['X-Gone', undefined],
];

/** A response after the changes, and how often `setHeader` was called for them. */
function changed(changes = CHANGES, res: any = new OutgoingMessage()) {
  const { setHeader } = OutgoingMessage.prototype;
  let calls = 0;
  OutgoingMessage.prototype.setHeader = function (...given) {
    calls++;
    return setHeader.apply(this, given);
  };
  try {
    const apply = prepareHeaders(changes);
    calls = 0;
    apply(res);
    return { res, calls };
  } finally {
    OutgoingMessage.prototype.setHeader = setHeader;
  }
}

test('Node keeps headers where this expects, so a fresh response gets them with no call', () => {
  const { res, calls } = changed();
  expect(calls).toBe(0);
  expect(res.getRawHeaderNames()).toEqual(['X-One', 'x-two']);
  expect({ ...res.getHeaders() }).toEqual({ 'x-one': '1', 'x-two': '2' });
  expect(res.getHeader('constructor')).toBeUndefined();
  expect(res.hasHeader('toString')).toBe(false);
});

test('what one response does to its headers does not reach the next', () => {
  const apply = prepareHeaders(CHANGES);
  const [first, second]: any[] = [new OutgoingMessage(), new OutgoingMessage()];
  apply(first);
  first.appendHeader('X-One', 'more').setHeader('X-Three', '3').removeHeader('x-two');
  apply(second);
  expect({ ...first.getHeaders() }).toEqual({ 'x-one': ['1', 'more'], 'x-three': '3' });
  expect({ ...second.getHeaders() }).toEqual({ 'x-one': '1', 'x-two': '2' });
});

test('headers that were set before are kept, replaced or removed as usual', () => {
  const earlier = new OutgoingMessage();
  earlier.setHeader('X-Gone', 'a').setHeader('X-Kept', 'b').setHeader('X-One', 'c');
  const { res } = changed(CHANGES, earlier);
  expect({ ...res.getHeaders() }).toEqual({ 'x-kept': 'b', 'x-one': '1', 'x-two': '2' });
});

test.each([
  ['setHeader', ['X-One', 'X-Gone', 'x-two']],
  ['removeHeader', ['X-Gone']],
])('a wrapper of %s sees each change', (method, names) => {
  const res: any = new OutgoingMessage();
  const seen = [];
  res[method] = (name) => seen.push(name);
  prepareHeaders(CHANGES)(res);
  expect(seen).toEqual(names);
});

test("a change to a framing header goes through Node's own methods", () => {
  const res: any = Object.assign(new OutgoingMessage(), { sendDate: true });
  prepareHeaders([['Date', undefined]])(res);
  expect(res.sendDate).toBe(false);
});

test('a bad value throws when the changes are prepared', () => {
  expect(() => prepareHeaders([['X-One', 'a\nb']])).toThrow('Invalid character');
});

test('a Node that keeps headers in another way gets a call for each', () => {
  const { setHeader } = OutgoingMessage.prototype;
  onTestFinished(() => void (OutgoingMessage.prototype.setHeader = setHeader));
  OutgoingMessage.prototype.setHeader = function (name, value) {
    return Object.assign(this, { [name]: value });
  };
  const res: any = new OutgoingMessage();
  prepareHeaders(CHANGES)(res);
  expect(res).toMatchObject({ 'X-One': '1', 'x-two': '2' });
});

describe('the head', () => {
  const respond = () =>
    Object.assign(new ServerResponse({ method: 'GET' } as any), { sendDate: false });
  const name = fc.constantFrom('X-One', 'x-one', 'X-Two', 'Set-Cookie', 'Content-Length', '7');
  const value = fc.constantFrom('1', '2', 'é', ['3', '4'], 5);
  const call = fc.tuple(fc.constantFrom('setHeader', 'appendHeader', 'removeHeader'), name, value);
  const last = fc.option(fc.oneof(fc.dictionary(name, value), fc.tuple(name, value)), {
    nil: undefined,
  });

  test('is what Node would have made, whatever is done to the headers afterwards', () => {
    const apply = prepareHeaders(CHANGES);
    const property = fc.property(fc.array(call, { maxLength: 4 }), last, (calls, given) => {
      const [ours, nodes]: any[] = [respond(), respond()];
      apply(ours);
      nodes.setHeader('X-One', '1').setHeader('x-two', '2');
      for (const res of [ours, nodes]) {
        for (const [method, ...rest] of calls) res[method](...structuredClone(rest));
        res.writeHead(200, structuredClone(given));
      }
      expect(ours._header).toBe(nodes._header);
      expect({ ...ours.getHeaders() }).toEqual({ ...nodes.getHeaders() });
    });
    fc.assert(property, { seed: 7, numRuns: 500 });
  });

  test('has the fixed lines ready, so that Node joins only the others', () => {
    const res: any = respond();
    const { _storeHeader } = res;
    const seen = [];
    Object.setPrototypeOf(res, {
      __proto__: ServerResponse.prototype,
      _storeHeader(line, headers) {
        seen.push(Object.keys(headers));
        _storeHeader.call(this, line, headers);
      },
    });
    prepareHeaders(CHANGES)(res);
    res.setHeader('X-Three', '3').writeHead(200);
    expect(seen).toEqual([['x-three']]);
  });

  test('is left to a Node that makes it in another way', () => {
    const prototype: any = OutgoingMessage.prototype;
    const { _storeHeader } = prototype;
    onTestFinished(() => void (prototype._storeHeader = _storeHeader));
    prototype._storeHeader = function (line, headers) {
      _storeHeader.call(this, `${line.split('\r')[0]}\r\n`, headers);
    };
    const res: any = respond();
    prepareHeaders(CHANGES)(res);
    expect(res.writeHead(200)._header).toContain('X-One: 1');
  });
});
