import helmet from 'helmet';

/** What `helmet()` sets, by lower-case name. */
export function helmetHeaders() {
  const headers = {};
  const recorder = {
    setHeader: (name, value) => (headers[name.toLowerCase()] = value),
    removeHeader() {},
  };
  helmet()({}, recorder, () => {});
  return headers;
}
