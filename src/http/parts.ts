export const TEXT_PARTS = ['params', 'query', 'headers', 'cookies'] as const;

export const PARTS = [...TEXT_PARTS, 'body'] as const;

export type Part = (typeof PARTS)[number];

export type TextPart = Exclude<Part, 'body'>;
