import { isObject } from '../../startup/check-options.js';
import { emptyReference, keyOf, specError, type Located } from './place.js';
import type { Source } from './references.js';
import { SwaggerUpgrade } from './upgrade-swagger.js';

export type Version = '2.0' | '3.0' | '3.1' | '3.2';

function versionOf({ value, place }: Located): Version {
  const refuse = (problem: string): Error => specError(place, problem, 'SPEC_VERSION');
  const stated = isObject(value) ? (value.openapi ?? value.swagger) : undefined;
  if (stated === undefined)
    throw refuse('this is no OpenAPI description. Start it with openapi: 3.1.0, info and paths.');
  const [major, minor = '0'] = String(stated).split('.');
  const version = `${major}.${minor}`;
  if (/^(2\.0|3\.[012])$/.test(version)) return version as Version;
  throw refuse(`version ${stated} is not supported. Use Swagger 2.0, or OpenAPI 3.0, 3.1 or 3.2.`);
}

/** A description in the layout of OpenAPI 3, whichever version it is written in. */
export class Reading {
  readonly version: Version;
  readonly isBefore31: boolean;
  readonly root: Located;
  readonly #upgrade: SwaggerUpgrade | undefined;

  constructor(readonly source: Source) {
    this.version = versionOf(source.root);
    this.isBefore31 = this.version < '3.1';
    if (this.version === '2.0') this.#upgrade = new SwaggerUpgrade((at) => this.resolve(at));
    this.root = this.#upgrade?.document(source.root) ?? source.root;
  }

  /** A part of `root`, with the place that it has in its file. */
  original(located: Located): Located {
    return this.#upgrade?.original(located) ?? located;
  }

  /** What a value stands for: itself, or the end of its references. */
  resolve(start: Located): Located {
    const passed = new Set<string>();
    let at = this.original(start);
    while (isObject(at.value) && (at.value.$ref === null || typeof at.value.$ref === 'string')) {
      if (at.value.$ref === null) throw emptyReference(at.place);
      if (passed.has(keyOf(at.place))) {
        const problem = 'its $ref leads in a circle. Define its target.';
        throw specError(at.place, problem, 'SPEC_REF_DANGLING');
      }
      passed.add(keyOf(at.place));
      at = this.source.follow(at.value.$ref, at.place);
    }
    return at;
  }
}
