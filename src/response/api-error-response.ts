/** The failure shape of the standard envelope. */
export class ApiErrorResponse<Errors = unknown> {
  readonly status = 'error';
  readonly message: string;
  readonly errorCode: string;
  /** `null` when there is no detail. */
  readonly errors: Errors | null;

  constructor(message: string, errorCode: string, errors?: Errors) {
    this.message = message;
    this.errorCode = errorCode;
    this.errors = errors ?? null;
  }
}
