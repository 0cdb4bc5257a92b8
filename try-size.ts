import { shopApp } from './test/support/shop-app.js';
import { getOpenApiDocument } from 'expressive-kit';
const d: any = getOpenApiDocument(shopApp());
const n = (x) => JSON.stringify(x)?.length;
console.log(n(d), n(d.paths), n(d.components.schemas), n(d.components.responses));
if (process.argv[2]) {
  console.log(JSON.stringify(d.paths['/books/{id}'].patch));
  console.log(JSON.stringify(d.components.responses).slice(0, 2600));
}
