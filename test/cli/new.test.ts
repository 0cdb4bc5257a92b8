import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { runNew } from '../../src/cli/new/new.js';
import { expressive } from '../support/command.js';
import { ROOT } from '../support/running-program.js';

// A full disk, and a rival program, cannot be had on demand. Every other write is the real one.
vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  return { ...real, writeFileSync: vi.fn(real.writeFileSync) };
});

const MANIFEST = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
const TARBALL = `vendor/expressive-kit-${MANIFEST.version}.tgz`;
const BUILD = Buffer.from(Array.from({ length: 1025 }, (_, at) => at % 256));

let scratch: string;
let root: string;
let here: string;

function write(path: string, content: string | Buffer) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, content);
}

// The package as npm lays it out, with a small stand-in for the compiled code.
beforeEach(() => {
  scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'expressive-new-')));
  root = join(scratch, 'package');
  here = join(scratch, 'here');
  fs.mkdirSync(here);
  write(join(root, 'package.json'), JSON.stringify(MANIFEST));
  write(join(root, 'LICENSE'), '');
  write(join(root, 'dist/index.mjs'), BUILD);
  write(join(root, 'src/index.ts'), 'not a part of the build');
  fs.cpSync(join(ROOT, 'examples/starter'), join(root, 'dist/starter'), { recursive: true });
  vi.spyOn(process, 'cwd').mockReturnValue(here);
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.mocked(fs.writeFileSync).mockReset();
  fs.rmSync(scratch, { recursive: true });
});

function make(folder: string) {
  let printed = '';
  runNew(folder, { out: (text) => (printed += text), err: expect.unreachable, worker: '' }, root);
  return printed;
}

const read = (path: string) => fs.readFileSync(join(here, path), 'utf8');
const listing = () => fs.readdirSync(here, { recursive: true }).sort();

function unpack(path: string) {
  const tar = gunzipSync(fs.readFileSync(join(here, path)));
  const files = {};
  for (let at = 0; tar[at] !== 0;) {
    const size = parseInt(tar.toString('ascii', at + 124, at + 135), 8);
    files[tar.toString('utf8', at, tar.indexOf(0, at))] = tar.subarray(at + 512, at + 512 + size);
    at += 512 + Math.ceil(size / 512) * 512;
  }
  return files;
}

describe('expressive new', () => {
  it('writes the starter, under folders that it makes, and says what comes next', () => {
    expect(make('apps/shop')).toContain('  cd apps/shop\n  npm install\n  npm run dev\n');
    expect(read('apps/shop/src/app.ts')).toBe(read('../package/dist/starter/src/app.ts'));
    expect(read('apps/shop/.gitignore')).toContain('node_modules');
    expect(listing()).not.toContain('apps/shop/gitignore');

    const manifest = JSON.parse(read('apps/shop/package.json'));
    expect(manifest).toMatchObject({ name: 'shop', private: true, engines: MANIFEST.engines });
    expect(manifest.dependencies).toEqual({
      express: MANIFEST.devDependencies.express,
      'expressive-kit': `file:${TARBALL}`,
      zod: MANIFEST.devDependencies.zod,
    });
    expect(Object.keys(manifest.devDependencies)).toEqual(['@types/node', 'tsx', 'typescript']);
  });

  it('packs the build that it runs from, with no source and no scripts', () => {
    make('a');
    const files = unpack(`a/${TARBALL}`);
    expect(Object.keys(files).filter((path) => !path.startsWith('package/dist/starter/'))).toEqual([
      'package/package.json',
      'package/LICENSE',
      'package/dist/index.mjs',
    ]);
    expect(files['package/dist/index.mjs']).toEqual(BUILD);
    expect(JSON.parse(files['package/package.json'])).toEqual({ ...MANIFEST, scripts: undefined });
  });

  it.each([
    ['My Café API', 'my-cafe-api', '"My Café API"'],
    ['.hidden', 'hidden', '.hidden'],
    ['node_modules', 'node-modules', 'node_modules'],
    ['-x', 'x', './-x'],
    ['c#/50%/', '50', '"c#/50%/"'],
    [`it's "$HOME"`, 'it-s-home', `'it'\\''s "$HOME"'`],
    ['書店', 'api', '書店'],
    ['express', 'express-api', 'express'],
    ['expressive-kit', 'expressive-kit-api', 'expressive-kit'],
    ['n'.repeat(250), 'n'.repeat(200), 'n'.repeat(250)],
  ])(
    'gives the folder %s a name that npm takes, and a cd that a shell does',
    (folder, name, cd) => {
      expect(make(folder)).toContain(`  cd ${cd}\n`);
      expect(JSON.parse(read(`${folder}/package.json`)).name).toBe(name);
    },
  );

  it('fills the current folder, beside what it holds', () => {
    write(join(here, '.git/HEAD'), 'ref');
    write(join(here, 'src/mine.ts'), 'mine');
    expect(make('.')).not.toContain('  cd ');
    expect(JSON.parse(read('package.json')).name).toBe('here');
    expect([read('.git/HEAD'), read('src/mine.ts')]).toEqual(['ref', 'mine']);
  });
});

describe('expressive new leaves everything as it was', () => {
  function expectRefusal(folder: string, message: string) {
    const before = listing();
    expect(() => make(folder)).toThrow(`No project was made in ${join(here, folder)}: ${message}`);
    expect(listing()).toEqual(before);
  }

  it('where some of its files exist, all of which it names', () => {
    write(join(here, 'a/README.md'), 'mine');
    write(join(here, 'a/client'), 'a file in place of a folder');
    write(join(here, 'a/src/app.ts/inside'), 'a folder in place of a file');
    expectRefusal('a', 'it already has README.md, client, src/app.ts. Move');
    expect(read('a/README.md')).toBe('mine');
  });

  it('where a link could lead a write out of the folder', () => {
    fs.mkdirSync(join(here, 'a'));
    fs.mkdirSync(join(here, 'elsewhere'));
    fs.symlinkSync(join(here, 'elsewhere'), join(here, 'a/src'));
    fs.symlinkSync(join(here, 'nowhere'), join(here, 'a/package.json'));
    expectRefusal('a', 'it already has package.json, src.');
  });

  it('where the folder, or one above it, is a file', () => {
    write(join(here, 'a'), 'mine');
    expectRefusal('a', 'it is a file.');
    expectRefusal('a/b/c', `${join(here, 'a')} is a file.`);
  });

  it.each([':', '?', '\\'])('where the path has a %s', (character) => {
    expectRefusal(`a${character}b/c`, `npm's scripts fail where the path has a "${character}".`);
  });

  it('where the system refuses the name', () => {
    expectRefusal(`a/${'n'.repeat(300)}`, 'ENAMETOOLONG');
  });

  it('in a checkout that has not been built', () => {
    fs.rmSync(join(root, 'dist'), { recursive: true });
    expectRefusal('a', `${join(root, 'dist/starter')} is missing. In a checkout, run`);
  });

  it('where a file of the build has too long a name for a tarball', () => {
    write(join(root, 'dist', 'n'.repeat(100)), '');
    expectRefusal('a', `package/dist/${'n'.repeat(100)} is too long`);
  });

  it('when the disk fills up half-way', () => {
    write(join(here, 'a/src/mine.ts'), 'mine');
    let room = 8;
    vi.mocked(fs.writeFileSync).mockImplementation((file, bytes) => {
      if (room-- === 0) throw new Error('ENOSPC: no space left on device');
      fs.writeSync(file as number, bytes as Buffer);
    });
    expectRefusal('a', 'ENOSPC');
  });

  it('but for a file that another program writes meanwhile', () => {
    vi.mocked(fs.writeFileSync).mockImplementationOnce(() =>
      fs.appendFileSync(join(here, 'a/tsconfig.json'), 'theirs'),
    );
    expect(() => make('a')).toThrow('EEXIST');
    expect(listing()).toEqual(['a', 'a/tsconfig.json']);
    expect(read('a/tsconfig.json')).toBe('theirs');
  });

  it('and exits 1 with one line', async () => {
    write(join(here, 'a'), 'mine');
    expect(await expressive('new', 'a')).toEqual({
      code: 1,
      out: '',
      err: expect.stringMatching(/^expressive: No project was made in .+\n$/),
    });
  });
});
