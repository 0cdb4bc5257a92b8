import { showCountdown } from './countdown.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** Registered, so that servers from the ESM and CommonJS copies of the package exit together. */
const MEMBERS = Symbol.for('expressive-kit.signalMembers');

/** A server that shuts down on a signal. */
export interface Member {
  seconds: number;
  silent: boolean;
  /** Resolves to whether all went well. */
  stop(signal: string): Promise<boolean>;
  cut(signal: string): void;
}

type Listener = ((signal: string) => void) & { [MEMBERS]: Set<Member> };

function createListener(): Listener {
  const members = new Set<Member>();
  let exit: ((code: number) => void) | undefined;

  function onSignal(signal: string): void {
    const all = [...members];
    if (exit) {
      for (const member of all) member.cut(signal);
      return exit(1);
    }
    const stopping = Promise.all(all.map((member) => member.stop(signal)));
    const hide = all.every(({ silent }) => silent)
      ? undefined
      : showCountdown(Math.max(...all.map(({ seconds }) => seconds)));
    const code = new Promise<number>((resolve) => {
      exit = resolve;
      void stopping.then((results) => resolve(results.includes(false) ? 1 : 0));
    });
    void code.then((value) => {
      hide?.();
      // A turn for loggers that write through a stream.
      setImmediate(() => process.exit(value));
    });
  }
  return Object.assign(onSignal, { [MEMBERS]: members });
}

/**
 * A process can exit only once, so all its servers share one listener, and the last to finish
 * decides when. Returns the way to leave; with the last member, the listener goes too.
 */
export function joinSignals(member: Member): () => void {
  const installed = process.listeners('SIGTERM').find((listener) => MEMBERS in listener);
  const listener = (installed as Listener | undefined) ?? createListener();
  const members = listener[MEMBERS];
  if (!installed) for (const signal of SIGNALS) process.on(signal, listener);
  members.add(member);
  return () => {
    members.delete(member);
    if (members.size === 0) for (const signal of SIGNALS) process.off(signal, listener);
  };
}
