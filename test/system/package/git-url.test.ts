import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { expectValidDocument } from '../../support/openapi.js';
import { run, useWorkspace } from './consumer.js';

const { copySource, install } = useWorkspace();

// npm installs the clone's development dependencies, and builds it, before it installs the result.
it(
  'installs from a git URL, and works through import and require',
  { timeout: 600_000 },
  async () => {
    const repository = copySource();
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.test'];
    await run(repository, 'git', 'init', '--quiet');
    await run(repository, 'git', 'add', '.');
    await run(repository, 'git', ...identity, 'commit', '--no-gpg-sign', '--message', 'Source');

    const project = await install('app', `git+${pathToFileURL(repository)}`);
    const imported = await run(project, 'node', 'by-import.mjs');
    await expectValidDocument(JSON.parse(imported));
    expect(await run(project, 'node', 'by-require.cjs')).toBe(imported);
  },
);
