import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { slugify } from '../../utilities/slugify.js';
import { tarballOf } from './tarball.js';

interface Manifest {
  name: string;
  version: string;
  files: string[];
  engines: object;
  devDependencies: Record<string, string>;
}

/** The build copies examples/starter there. */
const TEMPLATE = 'dist/starter';
const NAME_LENGTH = 200;

const jsonOf = (value: object): Buffer => Buffer.from(`${JSON.stringify(value, null, 2)}\n`);

function readFiles(root: string, paths: string[]): [path: string, bytes: Buffer][] {
  return paths.toSorted().flatMap((path) => {
    const full = join(root, path);
    if (!statSync(full).isDirectory()) return [[path, readFileSync(full)]];
    const inside = readdirSync(full).map((name) => posix.join(path, name));
    return readFiles(root, inside);
  });
}

/** A name that npm takes, and that is not one of the project's own dependencies. */
function packageName(folderName: string, taken: string[]): string {
  const words = slugify(folderName)
    .slice(0, NAME_LENGTH)
    .match(/[a-z0-9]+/g);
  const name = words?.join('-') ?? 'api';
  return taken.includes(name) ? `${name}-api` : name;
}

function manifestFor(folderName: string, template: object, own: Manifest, tarball: string): object {
  // These are the versions that this build was tested with.
  const rangesOf = (...names: string[]): object =>
    Object.fromEntries(names.map((name) => [name, own.devDependencies[name]]));
  const dependencies = {
    ...rangesOf('express'),
    [own.name]: `file:${tarball}`,
    ...rangesOf('zod'),
  };
  const devDependencies = rangesOf('@types/node', 'tsx', 'typescript');
  const name = packageName(folderName, Object.keys({ ...dependencies, ...devDependencies }));
  return { ...template, name, engines: own.engines, dependencies, devDependencies };
}

function builtPackage(root: string, own: Manifest): Buffer {
  // A tool that slims down node_modules may have removed the last two.
  const paths = [...own.files, 'LICENSE', 'README.md'].filter((path) =>
    existsSync(join(root, path)),
  );
  // The scripts need the source, and npm would ask the user to approve `prepare`.
  const manifest = jsonOf({ ...own, scripts: undefined });
  return tarballOf(new Map([['package.json', manifest], ...readFiles(root, paths)]));
}

/** The files of a new project, by path. One is a copy of the built package that lies at `root`. */
export function projectFiles(folderName: string, root: string): Map<string, Buffer> {
  if (!existsSync(join(root, TEMPLATE)))
    throw new Error(
      `${join(root, TEMPLATE)} is missing. In a checkout, run "npm run build" first.`,
    );
  const own: Manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const tarball = `vendor/${own.name}-${own.version}.tgz`;
  const files = new Map(
    // npm leaves a .gitignore out of a package, so the template has it without the dot.
    readFiles(join(root, TEMPLATE), ['.']).map(([path, bytes]) => [
      path === 'gitignore' ? '.gitignore' : path,
      bytes,
    ]),
  );
  const template: object = JSON.parse(`${files.get('package.json')}`);
  return files
    .set('package.json', jsonOf(manifestFor(folderName, template, own, tarball)))
    .set(tarball, builtPackage(root, own));
}
