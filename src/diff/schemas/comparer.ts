import type { Flow } from '../flow.js';
import type { Pair } from '../types.js';
import { compareForms } from './compare-forms.js';
import { compareShapes } from './compare-shapes.js';
import type { Comparer, Comparison } from './comparison.js';

function oncePerPair<Item>(
  compare: (pair: Pair<Item>) => Comparison,
): (pair: Pair<Item>) => Comparison {
  const made = new Map<Item, Map<Item, Comparison>>();
  return (pair) => {
    const row = made.get(pair[0]) ?? new Map<Item, Comparison>();
    if (!row.has(pair[1])) made.set(pair[0], row.set(pair[1], compare(pair)));
    return row.get(pair[1])!;
  };
}

export function createComparer(flow: Flow): Comparer {
  const comparer: Comparer = {
    flow,
    shapes: oncePerPair((pair) => compareShapes(comparer, pair)),
    forms: oncePerPair((pair) => compareForms(comparer, pair)),
  };
  return comparer;
}
