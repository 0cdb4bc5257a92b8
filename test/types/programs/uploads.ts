import * as z from 'zod';
import { addRoute, exactly } from './setup.js';

const body = z.object({
  video: z.file(),
  extras: z.array(z.object({ scan: z.file().optional(), at: z.date() })),
  sides: z.tuple([z.file(), z.string()]),
  note: z.unknown(),
});

addRoute({ method: 'post', path: '/', body, uploads: 'disk' }, (req) => {
  const { video, extras, sides, note } = req.body;
  exactly<string>()(video.path);
  exactly<string | undefined>()(extras[0]!.scan?.path);
  exactly<Date>()(extras[0]!.at);
  exactly<string>()(sides[0].path);
  exactly<unknown>()(note);
  exactly<string>()(req.valid('body').video.path);
  return (video satisfies File).name;
});

addRoute({ method: 'put', path: '/', body: z.file(), uploads: 'disk' }, (req) => req.body.path);

// @ts-expect-error A file in memory has no path.
addRoute({ method: 'post', path: '/memory', body }, (req) => req.body.video.path);

// @ts-expect-error The budget belongs to the bootstrap.
addRoute({ method: 'post', path: '/own', body, limits: { uploadMemoryBytes: 1 } }, () => 1);
