import type { Level } from '../types.js';
import type { Comparison, Finding, Link } from './comparison.js';

const RANKS = [undefined, 'safe', 'unknown', 'breaking'] as const;
const MAX_STEPS = 12;

const rankOf = (level: Level): number => RANKS.indexOf(level);

interface Vertex {
  comparison: Comparison;
  /** The worst that is known of it so far. It only rises. */
  rank: number;
  edges?: Edge[];
  /** The edges whose choice it is. */
  users: Set<Edge>;
}

interface Edge {
  link: Link;
  from: Vertex;
  to?: Vertex;
  rank: number;
}

/** The way from a body or a parameter to a finding. */
export interface Trail {
  steps: readonly string[];
  variant?: string | undefined;
}

function extend({ steps, variant }: Trail, link: Link): Trail {
  const longer = link.step === undefined ? steps : [link.step, ...steps];
  return {
    steps: longer.length > MAX_STEPS ? longer.toSpliced(MAX_STEPS / 2, 2, '…') : longer,
    variant: variant ?? link.variant,
  };
}

/**
 * Follows comparisons through schemas that are shared and recursive. Each is taken to find nothing
 * until shown otherwise, and can get worse only three times, so the work is linear. It runs on
 * queues, since a chain of references can be longer than the stack is deep.
 */
export class Graph<Root> {
  readonly #vertices = new Map<Comparison, Vertex>();
  readonly #roots = new Map<Vertex, Root[]>();
  readonly #unsettled = new Set<Edge>();

  add(root: Root, comparison: Comparison): void {
    const vertex = this.#enter(this.#vertexOf(comparison));
    if (!this.#roots.has(vertex)) this.#roots.set(vertex, []);
    this.#roots.get(vertex)!.push(root);
  }

  /** Each finding, once for each root that reaches it, by the shortest way. */
  *findings(): Generator<[Root, Finding, Trail]> {
    for (const edge of this.#unsettled) {
      this.#unsettled.delete(edge);
      this.#settle(edge);
    }
    for (const vertex of this.#vertices.values()) {
      const summaries = (vertex.edges ?? []).flatMap(({ link, rank }) =>
        link.summary && rank > 0 ? link.summary(RANKS[rank]!) : [],
      );
      const findings = [...vertex.comparison.findings, ...summaries];
      if (findings.length === 0) continue;
      // Upwards from the change: downwards from each root would cross what they share again and again.
      const trails = new Map<Vertex, Trail>([[vertex, { steps: [] }]]);
      for (const [at, trail] of trails) {
        for (const root of this.#roots.get(at) ?? [])
          for (const finding of findings) yield [root, finding, trail];
        for (const { from, link } of at.users)
          if (!link.summary && !trails.has(from)) trails.set(from, extend(trail, link));
      }
    }
  }

  #vertexOf(comparison: Comparison): Vertex {
    if (!this.#vertices.has(comparison)) {
      const rank = comparison.findings.reduce((max, { level }) => Math.max(max, rankOf(level)), 0);
      this.#vertices.set(comparison, { comparison, rank, users: new Set() });
    }
    return this.#vertices.get(comparison)!;
  }

  #enter(vertex: Vertex): Vertex {
    if (vertex.edges) return vertex;
    vertex.edges = vertex.comparison.links.map((link) => ({ link, from: vertex, rank: 0 }));
    for (const edge of vertex.edges) this.#unsettled.add(edge);
    return vertex;
  }

  #settle(edge: Edge): void {
    let best: Vertex | undefined;
    for (const comparison of edge.link.candidates()) {
      const candidate = this.#vertexOf(comparison);
      if (!best || candidate.rank < best.rank) best = candidate;
      if (best.rank <= edge.rank) break;
    }
    edge.to?.users.delete(edge);
    edge.to = this.#enter(best!);
    edge.to.users.add(edge);
    edge.rank = edge.to.rank;

    const level = RANKS[edge.rank];
    const rank = level ? rankOf(edge.link.summary?.(level).level ?? level) : 0;
    if (rank <= edge.from.rank) return;
    edge.from.rank = rank;
    for (const user of edge.from.users) this.#unsettled.add(user);
  }
}
