export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  /** The program that loads a user's module in a process of its own. */
  worker: string;
}

/** The command line is wrong, as opposed to the files that it names. */
export class UsageError extends Error {}
