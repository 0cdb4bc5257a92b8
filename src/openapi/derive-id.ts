/** `GET /books/{id}` gives `getBooksById`. */
export function deriveId({ method, path }: { method: string; path: string }): string {
  const words = path.replaceAll('{', ' by ').match(/[\p{L}\d]+/gu) ?? ['root'];
  return method + words.map(([first, ...rest]) => first!.toUpperCase() + rest.join('')).join('');
}
