export const PARTS = ['params', 'query', 'headers', 'cookies', 'body'] as const;

export type Part = (typeof PARTS)[number];

export type TextPart = Exclude<Part, 'body'>;
