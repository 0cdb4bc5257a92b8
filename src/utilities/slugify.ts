/**
 * Lower case, no accents, and one dash for each inner run of spaces, `_`, `+`, `.` and `-`.
 *
 * @example slugify('Crème Brûlée!') // 'creme-brulee!'
 */
export function slugify(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .replace(/[\s_+.-]+/g, '-')
    .replace(/^-|-$/g, '');
}
