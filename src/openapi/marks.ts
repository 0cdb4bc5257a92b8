// The `x-` keys by which a document tells its readers what OpenAPI has no word for.

/** On the schema of a body: a JSON pointer to each part that a built-in envelope holds. */
export const ENVELOPE = 'x-envelope';

/** On a response: the header that carries each field of its page meta. */
export const META_HEADERS = 'x-meta-headers';

/** On a response: `data` if its events are bare JSON, and `named` if each has a name. */
export const EVENTS = 'x-events';

/** On a path parameter: it takes several segments, as `*rest` does. */
export const WILDCARD = 'x-wildcard';

/** On any object of a 3.0 document: the fields that 3.1 would have there. */
export const FROM_31 = 'x-openapi-31';
