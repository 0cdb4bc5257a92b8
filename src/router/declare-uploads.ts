import type { Limits } from '../context/limits.js';
import type { Settings } from '../declaration/settings.js';
import type { UploadOptions } from '../request/body-reader.js';
import { diskStore } from '../request/disk-store.js';
import { findShape, holds, mediaTypesOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { checkOption } from '../startup/check-options.js';
import type { Route } from './route.js';

interface Context {
  where: string;
  limits: Limits;
  settings: Settings;
}

function warnOfFiles(body: Shape, { where, limits, settings }: Context): void {
  const warn = (test: (file: Shape) => boolean, problem: string): void => {
    const path = findShape(body, (shape) => shape.kind === 'file' && test(shape));
    if (path) settings.log.warnOnce(`${where}: ${['body', ...path].join('.')} ${problem}`);
  };
  warn(
    ({ rules }) => Number(rules.maxLength) > limits.fileBytes,
    `allows more than the ${limits.fileBytes} bytes of limits.fileBytes, which wins. Raise that limit on the route.`,
  );
  warn(
    (file) => mediaTypesOf(file).some((type) => type.includes('*')),
    'lists a range of media types, but .mime() compares them exactly. List each type.',
  );
}

/** Checks what a route says of its files, and decides where they go. */
export function declareUploads(
  { uploads = 'memory', rawBody, limits }: Route,
  body: Shape | undefined,
  context: Context,
): UploadOptions {
  const { where, settings } = context;
  const shared = (limits as Partial<Limits> | undefined)?.uploadMemoryBytes;
  checkOption(
    shared === undefined || shared === settings.limits.uploadMemoryBytes,
    where,
    'limits.uploadMemoryBytes',
    'set in bootstrap(), since all routes share it',
  );
  if (body) warnOfFiles(body, context);
  if (uploads === 'memory') return { raw: rawBody };
  checkOption(uploads === 'disk', where, 'uploads', `'memory' or 'disk'`);
  const takesFiles = body !== undefined && holds(body, 'file', 'any');
  checkOption(takesFiles, where, `With uploads: 'disk', body`, 'a schema that holds a file');
  checkOption(!rawBody, where, `With uploads: 'disk', rawBody`, 'off: it keeps all in memory');
  return { disk: (req) => diskStore(req, settings.temporaryFiles) };
}
