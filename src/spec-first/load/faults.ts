import { StartupError } from '../../startup/startup-error.js';

/** What one check is made of: the faults in its own text, and the definitions that it refers to. */
export class Reach {
  fault: StartupError | undefined;
  readonly names = new Set<string>();
}

/** A generator repeats its slip wherever it can, and a log of thousands of lines helps nobody. */
const MAX_ALIKE = 10;
const MAX_NAMED_OPERATIONS = 3;

function costOf(labels: readonly string[]): string {
  if (labels.length === 0) return '';
  const more = labels.length - MAX_NAMED_OPERATIONS;
  const named = labels.slice(0, MAX_NAMED_OPERATIONS).join(', ');
  return ` Until then, ${named}${more > 0 ? ` and ${more} more` : ''} cannot be served.`;
}

/** Collects what is wrong with a description, so that each fault is told once, with what it costs. */
export class Faults {
  /** The operations that each fault costs, by its message. */
  readonly #costs = new Map<string, string[]>();

  /** `reach` is the check that the fault weakens, if there is one. */
  add(fault: StartupError | string, reach?: Reach): void {
    const message = typeof fault === 'string' ? fault : fault.message;
    if (!this.#costs.has(message)) this.#costs.set(message, []);
    if (reach && typeof fault !== 'string') reach.fault ??= fault;
  }

  /** Gives nothing where reading finds a fault. */
  attempt<Value>(read: () => Value, reach?: Reach): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof StartupError)) throw error;
      return void this.add(error, reach);
    }
  }

  charge(fault: StartupError, operation: string): void {
    this.add(fault);
    this.#costs.get(fault.message)!.push(operation);
  }

  warnings(): string[] {
    const counts = new Map<string, number>();
    const lines: string[] = [];
    for (const [message, labels] of this.#costs) {
      const problem = message.slice(message.indexOf(': ') + 2);
      const count = labels.length > 0 ? 0 : (counts.get(problem) ?? 0) + 1;
      if (count > 0) counts.set(problem, count);
      if (count <= MAX_ALIKE) lines.push(message + costOf(labels));
    }
    for (const [problem, count] of counts)
      if (count > MAX_ALIKE) lines.push(`At ${count - MAX_ALIKE} more places: ${problem}`);
    return lines;
  }
}
