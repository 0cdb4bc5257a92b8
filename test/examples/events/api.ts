import type { Client } from './client.js';

/** A running events API, as the suites get it. */
export interface Api {
  anyone: Client;
  organiser: Client;
  volunteers: [Client, Client];
  as(token: string): Client;
  /** For what no route can do: to age a session, to make a statement fail, to see what is stored. */
  sql<Row>(text: string, values?: unknown[]): Promise<Row[]>;
}
