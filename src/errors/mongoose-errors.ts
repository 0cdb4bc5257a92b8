import type { MappableError } from '../context/hooks.js';
import { isObject } from '../startup/check-options.js';
import { BadRequestError } from './classes.js';
import type { ErrorMapper } from './policy.js';
import { fieldDetail } from './stored-values.js';
import { clip, validationError, type ValidationDetail } from './validation-details.js';

type Rules = Record<string, unknown>;

/** Mongoose's own messages quote the value, so each rule is put in other words. */
const RULES: Record<string, ((rules: Rules) => string) | undefined> = {
  min: ({ min }) => `Must be at least ${boundOf(min)}`,
  max: ({ max }) => `Must be at most ${boundOf(max)}`,
  minlength: ({ minlength }) => `Must have at least ${boundOf(minlength)} characters`,
  maxlength: ({ maxlength }) => `Must have at most ${boundOf(maxlength)} characters`,
  enum: () => 'Is not one of the allowed values',
  regexp: () => 'Does not have the required form',
};
const STOCK_MESSAGE =
  /^(Path `.*` (\(|is invalid)|`.*` is not a valid enum|Validator failed|Cast to |Tried to set nested|Parameter ")/s;

function boundOf(bound: unknown): string {
  return bound instanceof Date ? bound.toISOString() : String(bound);
}

function detailOf(path: string, error: MappableError): ValidationDetail {
  const { name, kind, message, value, properties = {} } = error;
  // A cast error's own message names the model.
  const neutral = name === 'CastError' ? `Expected ${kind}` : RULES[kind]?.(properties);
  const own = name === 'CastError' || STOCK_MESSAGE.test(message) ? undefined : message;
  return fieldDetail({ path, code: String(kind ?? name), value, own, neutral });
}

const validation: ErrorMapper = (error) => {
  if (error.name === 'CastError' && 'kind' in error) {
    return validationError([detailOf(String(error.path), error)], BadRequestError);
  }
  if (error.name !== 'ValidationError' || !isObject(error.errors)) return null;
  const fields = Object.entries(error.errors as Record<string, MappableError>);
  // Other libraries use the same name. A field has no `kind` where its subdocument is no object.
  const isMongoose = '_message' in error || fields.some(([, field]) => 'kind' in Object(field));
  if (!isMongoose) return null;
  // A subdocument's own error only repeats those of its fields.
  const leaves = fields.filter(([, field]) => field.name !== 'ValidationError');
  return validationError(leaves.map(([path, field]) => detailOf(path, field)));
};

const UNKNOWN_OPERATOR = /^(?:Can't use |unknown (?:top level )?operator: )(\$\w*)/;
/** What MongoDB says of an operator's argument, under its code for any bad value. */
const BAD_ARGUMENT =
  /^(\$(n?in|all|and|n?or|not|size|mod|regex|options|elemMatch|type|bits\w+)\b|Failed to parse \$size|malformed mod|Unknown type name alias|invalid flag in regex)/;
const BAD_REGEX_CODES = new Set([51091, 51108]);
/** bson has one class for these, and for stored data that it cannot read. */
const BAD_TEXT =
  /^(input must be a 24 character|Argument passed in |hex string must be|UUID string representation)|not a valid Decimal128 string/;

function isBadFilter({ name, code, message }: MappableError): boolean {
  if (name !== 'MongoServerError') return message.startsWith('Invalid sort value');
  return BAD_REGEX_CODES.has(code) || (code === 2 && BAD_ARGUMENT.test(message));
}

const badInput: ErrorMapper = (error) => {
  const { name, message } = error;
  const [, operator] = UNKNOWN_OPERATOR.exec(message) ?? [];
  if (operator) return new BadRequestError(`The filter cannot use ${clip(operator)} there`);
  if (isBadFilter(error)) return new BadRequestError('The filter or the order is not valid');
  if (name === 'StrictModeError')
    return new BadRequestError(`The field "${clip(String(error.path))}" is not allowed`);
  return /^BSON(Type)?Error$/.test(name) && BAD_TEXT.test(message)
    ? new BadRequestError('An id or a decimal is not well formed')
    : null;
};

export const mongooseError: ErrorMapper = (error) =>
  error.name === 'MongooseBulkWriteError' && error.validationErrors?.[0]
    ? mongooseError(error.validationErrors[0])
    : (validation(error) ?? badInput(error));
