import { NotFoundError } from 'expressive-kit';
import type { Services } from '../services/index.js';
import { EventParams, ShiftParams } from './fields.js';
import { holdOpen } from './hold-open.js';
import type { EventsToolkit } from './toolkit.js';

const errors = [NotFoundError];

/** What routes ask for in `needs`. Each brings its parameters and its 404 into the document. */
export function defineNeeds({ defineDependency }: EventsToolkit, services: Services) {
  /** Commits once the result has passed its check, and before it is sent. Any failure rolls back. */
  const tx = defineDependency({}, () => holdOpen(services.transaction));

  return {
    tx,
    event: defineDependency({ params: EventParams, errors }, (req) =>
      services.events.read(req.params.eventId),
    ),
    shift: defineDependency({ params: ShiftParams, errors }, (req) =>
      services.shifts.read(req.params),
    ),
    /** Nobody can change or delete it until `tx` ends. */
    heldEvent: defineDependency({ params: EventParams, errors, needs: { tx } }, (req) =>
      req.deps.tx.events.hold(req.params.eventId),
    ),
    /** Any other request that wants to lock it waits until `tx` ends. */
    lockedShift: defineDependency({ params: ShiftParams, errors, needs: { tx } }, (req) =>
      req.deps.tx.shifts.lock(req.params),
    ),
  };
}

export type Needs = ReturnType<typeof defineNeeds>;
