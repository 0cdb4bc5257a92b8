export const loaders: Record<string, (() => unknown) | undefined>;
/** Where the file is installed. In a bundle it is nowhere. */
export const filename: string | undefined;
