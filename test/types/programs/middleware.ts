import compression from 'compression';
import cookieParser from 'cookie-parser';
import cors from 'cors';
import express from 'express';
import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import session from 'express-session';
import { ApiResponse } from 'expressive-kit';
import multer from 'multer';
import passport from 'passport';
import * as z from 'zod';
import { addRoute, Book, book, exactly, Id, kit } from './setup.js';

declare const audit: RequestHandler;
declare const ownsBook: RequestHandler<{ id: string }>;
declare const recover: ErrorRequestHandler;
declare function annotated(req: Request, res: Response, next: NextFunction): Promise<void>;

const query = z.object({ page: z.int(), since: z.date().optional() });
const route = { method: 'post', path: '/:id', params: Id, query, response: Book } as const;

addRoute(route, audit, ownsBook, annotated, (req) => {
  exactly<number>()(req.params.id);
  return { ...book, state: 'draft' };
});
addRoute(route, cors(), compression(), cookieParser(), session({ secret: 's' }), (req) => {
  exactly<string>()(req.session.id);
  return book;
});
addRoute(route, express.json(), multer().single('cover'), (req) => {
  exactly<string | undefined>()(req.file?.originalname);
  exactly<number>()(req.query.page);
  return book;
});
addRoute(route, passport.authenticate('local', { session: false }), (req) => {
  exactly<number>()(req.params.id);
  return book;
});
addRoute(route, [audit, [ownsBook]], kit.getBasicAuthMiddleware('YTpi'), (req) => {
  exactly<number>()(req.params.id);
  return book;
});
declare const guards: RequestHandler[];
addRoute(route, ...guards, (req) => {
  exactly<number>()(req.params.id);
  return book;
});
addRoute(route, audit, recover, (req) => {
  exactly<number>()(req.params.id);
  return book;
});
addRoute(
  route,
  (req, res, next) => {
    res.set('X-Path', req.path);
    exactly<Buffer | undefined>()(req.rawBody);
    exactly<string>()(req.operation.path);
    // @ts-expect-error: a middleware's request is not `any`
    void req.nothing;
    next();
  },
  async (req) => ({ ...book, id: req.params.id, state: 'draft' }),
);
// @ts-expect-error: a wrong result behind middleware
addRoute(route, audit, () => ({ id: 'one' }));
// @ts-expect-error: a wrong result behind middleware that is typed `any`
addRoute(route, passport.authenticate('local'), async (_req) => ({ id: 'one' }));
// @ts-expect-error: not a middleware
addRoute(route, 'audit', () => book);

addRoute(route, audit);
addRoute(route, audit, annotated);
addRoute({ method: 'get', path: '/:id' }, ownsBook);
addRoute({ method: 'get', path: '/:id' }, [audit, annotated]);
addRoute({ method: 'get', path: '/' }, async (_req: Request, res: Response) => {
  res.json(new ApiResponse(book));
});
addRoute({ method: 'get', path: '/:id' }, (req: Request<{ id: string }>) => req.params.id);
addRoute(route, (_req: Request, res: Response) => res.json(book));
addRoute(route, async (_req: Request) => book);
// @ts-expect-error: an annotated handler's result is checked all the same
addRoute(route, async (_req: Request) => ({ id: 'one' }));

express().use(
  '/v1',
  addRoute(route, () => book),
);
