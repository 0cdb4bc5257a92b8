import { ApiResponse, NotFoundError } from 'expressive-kit';
import { proxyWrapper } from 'expressive-kit/plain';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { APPS } from './apps.js';

class Base {
  #kind = 'base';
  inherited() {
    return this.#kind;
  }
  overridden() {
    return 'old';
  }
}

class Books extends Base {
  #titles: string[];
  reads = 0;
  constructor(...titles) {
    super();
    this.#titles = titles;
  }
  get size() {
    return this.#titles.length;
  }
  find(id) {
    return this.#titles[id];
  }
  async read(req) {
    this.reads += 1;
    const title = this.find(req.params.id);
    if (!title) throw new NotFoundError('No such book');
    return ApiResponse.ok(title);
  }
  list = () => this.#titles;
  override overridden() {
    return 'new';
  }
  recover(error, _req, _res, _next) {
    return `${error.message}, of ${this.size}`;
  }
}

const SOURCES = [
  ['a class', () => proxyWrapper(Books, 'Emma', 'Ulysses')],
  ['an instance', () => proxyWrapper(new Books('Emma', 'Ulysses'))],
] as const;

describe.each(APPS)('proxyWrapper on %s', (_name, create) => {
  it.each(SOURCES)('serves the methods of %s', async (_kind, wrap) => {
    const { read, list, inherited, overridden, recover } = wrap();
    const { app } = create((app) => {
      app.get('/books', list).get('/books/:id', read).get('/safe/:id', read, recover);
      app.get('/inherited', inherited).get('/overridden', overridden);
    });
    await request(app).get('/books').expect(['Emma', 'Ulysses']);
    await request(app).get('/books/1').expect({ status: 'ok', result: 'Ulysses' });
    await request(app).get('/books/9').expect(404);
    await request(app).get('/safe/9').expect('No such book, of 2');
    await request(app).get('/inherited').expect('base');
    await request(app).get('/overridden').expect('new');
  });

  it('serves a frozen object, and one with no prototype', async () => {
    const methods = {
      name: 'shop',
      read() {
        return this.name;
      },
    };
    for (const given of [Object.freeze(methods), Object.assign(Object.create(null), methods)]) {
      const { app } = create((app) => app.get('/', proxyWrapper(given).read));
      await request(app).get('/').expect('shop');
    }
  });

  it('shows fields and getters as they are now', async () => {
    const books = proxyWrapper(Books, 'Emma');
    await request(create((app) => app.get('/:id', books.read)).app).get('/0');
    expect([books.reads, books.size]).toEqual([1, 1]);
  });
});

describe('a wrapped controller', () => {
  it('is read-only, and leaves the instance as it was', () => {
    const instance = new Books('Emma');
    const books: any = proxyWrapper(instance);
    expect(() => (books.read = () => {})).toThrow(TypeError);
    expect(() => (books.reads = 5)).toThrow(TypeError);
    expect(() => (books.extra = 1)).toThrow(TypeError);
    expect(() => delete books.list).toThrow(TypeError);
    expect(instance.find(0)).toBe('Emma');
    expect(Object.isFrozen(instance)).toBe(false);
  });

  it('is of its class, with methods that keep their identity and name', () => {
    const books = proxyWrapper(Books);
    expect(books).toBeInstanceOf(Books);
    expect(books.constructor).toBe(Books);
    expect(books.read).toBe(books.read);
    expect(books.read.name).toBe('read');
  });
});
