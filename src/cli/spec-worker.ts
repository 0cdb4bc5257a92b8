import { describeModule } from './describe-module.js';

void describeModule(process.argv[2]!).then((report) => process.send?.(report));
