import { showCountdown } from './countdown.js';
import { catchCrashes } from './crashes.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** One Ctrl+C comes twice within this time: from the terminal, and passed on by npm or tsx. */
const ECHO_MS = 200;
/** Registered, so that servers from the ESM and CommonJS copies of the package exit together. */
const GROUP = Symbol.for('expressive-kit.signalGroup');

/** A server that shuts down on a signal, or on an error that would end the process. */
export interface Member {
  seconds: number;
  silent: boolean;
  /** Its bootstrap, which is told of a crash once however many servers it has. */
  owner: object;
  /** Resolves to whether all went well. */
  stop(reason: string): Promise<boolean>;
  cut(signal: string): void;
  report(what: string, error: unknown, isFirst: boolean): void;
}

interface Group {
  members: Set<Member>;
  dissolve(): void;
}

function createGroup(): Group {
  const members = new Set<Member>();
  let exit: ((code: number) => void) | undefined;
  let first: { signal: string; at: number } | undefined;
  let crashed = false;

  function stopAll(reason: string): void {
    if (exit) return;
    const all = [...members];
    const stopping = Promise.all(all.map((member) => member.stop(reason)));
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
      setImmediate(() => process.exit(crashed ? 1 : value));
    });
  }

  function onSignal(signal: string): void {
    if (!first) {
      first = { signal, at: performance.now() };
      return stopAll(signal);
    }
    const isRepeat = signal === 'SIGINT' && first.signal === signal;
    if (isRepeat && performance.now() - first.at < ECHO_MS) return;
    for (const member of members) member.cut(signal);
    exit!(1);
  }

  const stopCatching = catchCrashes((error, origin) => {
    const what = origin === 'unhandledRejection' ? 'Unhandled rejection' : 'Uncaught exception';
    const isFirst = !crashed;
    crashed = true;
    const byOwner = new Map(Array.from(members, (member) => [member.owner, member]));
    for (const member of byOwner.values()) member.report(what, error, isFirst);
    stopAll(what);
  });

  const group: Group = {
    members,
    dissolve() {
      for (const signal of SIGNALS) process.off(signal, onSignal);
      stopCatching();
    },
  };
  for (const signal of SIGNALS) process.on(signal, Object.assign(onSignal, { [GROUP]: group }));
  return group;
}

/**
 * A process can exit only once, so all its servers share one listener, and the last to finish
 * decides when. Returns the way to leave; with the last member, the listener goes too.
 */
export function joinSignals(member: Member): () => void {
  const installed = process.listeners('SIGTERM').find((listener) => GROUP in listener);
  const { members, dissolve } = installed
    ? (Reflect.get(installed, GROUP) as Group)
    : createGroup();
  members.add(member);
  return () => {
    members.delete(member);
    if (members.size === 0) dissolve();
  };
}
