import type { Version } from '../openapi/versions.js';
import { describeModule } from './describe-module.js';

const [file, openapi] = process.argv.slice(2) as [string, Version?];

void describeModule(file, openapi).then((report) => process.send?.(report));
