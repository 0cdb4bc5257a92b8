import fc from 'fast-check';

// Few words, so that routes overlap and requests hit them.

const WORDS = ['a', 'b', 'Ab', 'a.b', 'a-b'];
const ODD_SEGMENTS = ['', 'A', 'aB', '.', '..', '%61', '%2F', '50%', '%C3%A9', 'é', 'a;b', 'a\\b'];
const word = fc.constantFrom(...WORDS);
const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const listOf = (item, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength, size: 'max' });

/** `#` becomes a number, so that no parameter's name comes twice. */
const patternPiece = weighted(
  [8, word.map((text) => `/${text}`)],
  [4, fc.constant('/:p#')],
  [3, fc.constantFrom('{/:p#}', '{/a}', '{/a{/b}}', '/a{.:p#}', '/:p#-:q#', '/a.:p#')],
  [2, fc.constantFrom('/*w#', '{/*w#}', '/{*w#}', '/a*w#')],
  [1, fc.constantFrom('/', '/é', '/%61', '{/}')],
);

export const pattern = fc
  .tuple(listOf(patternPiece, 0, 3), fc.constantFrom('', '', '', '/'))
  .map(([pieces, end]) => pieces.map((text, at) => text.replaceAll('#', `${at}`)).join('') + end)
  .map((path) => path || '/');

const regExp = fc.constantFrom(/^\/a/, /b$/, /^\/(a|b)\/(.+)$/, /^\/(?<p0>ab)/i, /\.b/);
const anyPath = weighted([6, pattern], [1, regExp], [1, listOf(fc.oneof(pattern, regExp), 1, 2)]);

export const urlPath = fc
  .tuple(
    listOf(weighted([4, word], [1, fc.constantFrom(...ODD_SEGMENTS)]), 0, 3),
    fc.constantFrom('', '', '', '/', '//'),
  )
  .map(([segments, end]) => `/${segments.join('/')}${end}`);

const url = fc
  .tuple(
    weighted([15, fc.constant('')], [1, fc.constant('http://twin.test')]),
    urlPath,
    fc.constantFrom('', '', '', '?', '?q=1&q=2', '?next=/a/b', '?q=a+b%20c', '#/b', '?q=1#b'),
  )
  .map((parts) => parts.join(''));

const action = weighted(
  [3, fc.constantFrom('json', 'answer', 'answer', 'created', 'empty').map((does) => ({ does }))],
  [6, fc.constantFrom('next', 'next', 'later', 'route').map((does) => ({ does }))],
  [1, fc.constantFrom('router', 'throw', 'reject', 'fail').map((does) => ({ does }))],
  [2, fc.record({ does: fc.constant('rewrite'), to: urlPath })],
);

const METHODS = ['get', 'get', 'get', 'post', 'post', 'put', 'delete', 'head', 'options'];
const method = fc.constantFrom(...METHODS);
const kind = (name, fields) => fc.record({ kind: fc.constant(name), ...fields });
const actions = listOf(action, 1, 2);
const matching = fc.record({
  strict: fc.boolean(),
  caseSensitive: fc.boolean(),
  mergeParams: fc.boolean(),
});

function table(depth) {
  const mount = (name) =>
    kind(name, {
      path: fc.oneof(fc.constant('/'), anyPath),
      matching,
      entries: table(depth - 1),
    });
  const entry = weighted(
    [8, kind('declared', { method, path: pattern, actions })],
    [4, kind('route', { method: fc.constantFrom(...METHODS, 'all'), path: anyPath, actions })],
    [2, kind('use', { path: anyPath, action })],
    [1, kind('catch', { path: anyPath, action })],
    [1, kind('param', { name: fc.constantFrom('p0', 'p1'), action })],
    ...(depth > 0
      ? [
          [depth * 2, mount('router')],
          [1, fc.oneof(mount('plainRouter'), mount('subApp'))],
        ]
      : []),
  );
  return listOf(entry, 5, 16);
}

export const appPlan = fc.record({
  entries: table(2),
  byCreateServer: fc.boolean(),
  settings: fc.record(
    {
      etag: fc.constantFrom(false, 'strong'),
      'json spaces': fc.constantFrom(0, 0, 2),
      'json escape': fc.constantFrom(false, false, true),
      'strict routing': fc.boolean(),
      'case sensitive routing': fc.boolean(),
    },
    { requiredKeys: [] },
  ),
});

const typed = (type, body) => body.map((text) => ({ type, body: text }));
const content = fc.oneof(
  fc.constant({}),
  typed(
    'application/json',
    fc.json({ maxDepth: 2, stringUnit: 'binary' }).filter((text) => !text.includes('__proto__')),
  ),
  typed('application/json; charset=UTF-8', fc.constantFrom('{"a":"<é>"}', ' [1] ', '\ufeff{}')),
  typed('application/x-www-form-urlencoded', fc.constantFrom('a=1&a=2', 'a[b]=c+d', 'a=%C3%A9&b')),
  typed('application/json', fc.constantFrom('{"a":', '{a:1}', '[1,]')),
  typed('text/plain', fc.constantFrom('{"a":1}', '')),
);

export const httpRequest = fc
  .record({
    method: fc.constantFrom(...METHODS, 'patch'),
    path: url,
    content,
    noneMatch: fc.constantFrom(undefined, undefined, undefined, '*', '"other"'),
  })
  .map(({ method, path, content: { type, body }, noneMatch }: any) => ({
    method: method.toUpperCase(),
    path,
    body,
    headers: {
      ...(type && { 'content-type': type }),
      ...(noneMatch && { 'if-none-match': noneMatch }),
    },
  }));
