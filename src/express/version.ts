import express from 'express';
import { loadLibrary } from '../startup/load-library.js';
import { StartupError } from '../startup/startup-error.js';
import { isExpress4 } from './layers.js';

/** Refuses an Express 4 that is installed in the place of 5, and an app that another copy of it made. */
export function checkExpressVersion(where: string, app?: object): void {
  let found: string | undefined;
  if (isExpress4(express.application)) {
    found = `Express ${loadLibrary<{ version: string }>('express/package.json').version} is installed`;
  } else if (app && isExpress4(app)) {
    found = 'the app is one of Express 4';
  }
  if (found === undefined) return;
  const fix = 'expressive-kit needs Express 5.1 or later. Run `npm install express@5`.';
  throw new StartupError('EXPRESS_VERSION', where, `${found}, and ${fix}`);
}
