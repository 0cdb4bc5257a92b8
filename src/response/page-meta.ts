import type { JsonSchema } from '../schema/types.js';

export interface PageMeta {
  page: number;
  limit: number;
  totalDocs: number;
  totalPages: number;
  hasNextPage: boolean;
  hasPrevPage: boolean;
  nextPage: number | null;
  prevPage: number | null;
}

/** The three figures from which the others follow. */
export type PageFigures = Pick<PageMeta, 'page' | 'limit' | 'totalDocs'> & Partial<PageMeta>;

const FIELDS: Readonly<Record<keyof PageMeta, JsonSchema>> = {
  page: { type: 'integer', examples: [1] },
  limit: { type: 'integer', examples: [20] },
  totalDocs: { type: 'integer', examples: [1] },
  totalPages: { type: 'integer', examples: [1] },
  hasNextPage: { type: 'boolean', examples: [false] },
  hasPrevPage: { type: 'boolean', examples: [false] },
  nextPage: { type: ['integer', 'null'], examples: [null] },
  prevPage: { type: ['integer', 'null'], examples: [null] },
};

export const PAGE_FIELDS = Object.keys(FIELDS) as readonly (keyof PageMeta)[];

export const PAGE_META_SCHEMA: JsonSchema = {
  type: 'object',
  properties: FIELDS,
  required: [...PAGE_FIELDS],
};

export function completePageMeta<Figures extends PageFigures>(
  figures: Figures,
): Figures & PageMeta {
  const { page, limit, totalDocs } = figures;
  const totalPages = figures.totalPages ?? (limit > 0 ? Math.ceil(totalDocs / limit) : 0);
  const derived: PageMeta = {
    page,
    limit,
    totalDocs,
    totalPages,
    hasNextPage: page < totalPages,
    hasPrevPage: page > 1,
    nextPage: page < totalPages ? page + 1 : null,
    prevPage: page > 1 ? page - 1 : null,
  };
  // Paging libraries give figures and rows in one object, and rows in meta would go out unchecked.
  const given = Object.entries(figures).filter(
    ([, value]) => value !== undefined && !Array.isArray(value),
  );
  return { ...derived, ...(Object.fromEntries(given) as Figures) };
}

/** The first field that is missing or of the wrong type, such as a count that came as text. */
export function faultyPageField(meta: object | undefined): string | undefined {
  return PAGE_FIELDS.find((field) => {
    const value: unknown = meta && Reflect.get(meta, field);
    const { type } = FIELDS[field];
    if (type === 'boolean') return typeof value !== 'boolean';
    return !Number.isSafeInteger(value) && !(value === null && Array.isArray(type));
  });
}
