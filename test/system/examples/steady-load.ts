import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { eventually } from './servers.js';

const CLIENTS = 4;
const PAUSE_MS = 20;
const MAX_MS = 170_000;

/** A few clients that write and read in turn, with no retries, until stopped or out of time. */
export function steadyLoad(organiser) {
  const written = [];
  const failures = [];
  const replicas = new Set();
  const end = Date.now() + MAX_MS;
  let stopped = false;

  async function attempt(call) {
    try {
      const { data, error, response } = await call;
      if (!data) failures.push(`${response.status} ${error?.errorCode ?? 'from nginx'}`);
      else replicas.add(replicaOf(response));
      return data?.result;
    } catch (error) {
      failures.push(`${error.message}: ${error.cause?.message}`);
    }
  }

  const clients = Array.from({ length: CLIENTS }, async () => {
    while (!stopped && Date.now() < end) {
      const body = { title: randomUUID(), venue: 'Town hall', date: '2900-06-01' };
      const event = await attempt(organiser.POST('/events', { body }));
      if (event) {
        written.push(event);
        await attempt(
          organiser.GET('/events/{eventId}', { params: { path: { eventId: event.id } } }),
        );
      }
      await pause(PAUSE_MS);
    }
  });
  const stop = async () => {
    stopped = true;
    await Promise.all(clients);
  };
  onTestFinished(stop);

  return {
    clients: CLIENTS,
    /** The writes that were acknowledged. */
    written,
    failures,
    stop,
    /** Waits for further acknowledged writes, and for answers from that many replicas. */
    async progress(from = 2) {
      const goal = written.length + 20;
      replicas.clear();
      await eventually(() => {
        if (written.length < goal || replicas.size < from) {
          throw new Error(`No progress, with these failures: ${[...new Set(failures)]}`);
        }
      });
    },
  };
}

/** nginx lists each replica that it tried; the last one answered. */
export function replicaOf(response) {
  return response.headers.get('x-replica').split(', ').at(-1);
}
