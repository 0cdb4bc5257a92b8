import type { AuthFor, KnownSchemes, NoExcess } from '../add-route-types.js';
import type { RouteRequest } from '../handler-types.js';
import type { AuthOfNeeds, Dependency, DependencyDeclaration, NeedsOf, Provided } from './types.js';

type OwnAuth<Declared, Callers> = Declared extends { security: infer List }
  ? List extends readonly []
    ? never
    : AuthFor<Callers, List>
  : never;

/** A dependency that asks for no caller may run on any route, and so cannot know of one. */
type SeenAuth<Declared, Callers> = [OwnAuth<Declared, Callers>] extends [never]
  ? [AuthOfNeeds<NeedsOf<Declared>>] extends [never]
    ? Callers[keyof Callers] | undefined
    : AuthOfNeeds<NeedsOf<Declared>>
  : OwnAuth<Declared, Callers>;

/** Named, so that a user's declaration file can refer to an exported `defineDependency`. */
export interface DefineDependency<Callers = Record<never, never>> {
  /**
   * Declares a value that routes need. A generator's code after `yield` runs before the answer is sent.
   *
   * @example const book = defineDependency({ params: z.object({ id: z.int() }) }, (req) => shelf.find(req.params.id));
   */
  <const Declared extends DependencyDeclaration<(keyof Callers & string) | (string & {})>, Result>(
    declaration: Declared &
      NoInfer<NoExcess<Declared, DependencyDeclaration> & KnownSchemes<Declared, Callers>>,
    resolve: (req: RouteRequest<NoInfer<Declared>, SeenAuth<Declared, Callers>>) => Result,
  ): Dependency<
    Provided<Result>,
    Declared,
    AuthOfNeeds<NeedsOf<Declared>, OwnAuth<Declared, Callers>>
  >;
}
