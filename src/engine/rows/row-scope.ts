import type { Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { Cursor } from '../../data/cursor.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { rulesOf, type Rules } from '../../query/rules.ts';
import type { ProgramNames, Scope, Variables } from '../../query/scope.ts';
import type { Connection } from '../connection.ts';
import { checkChildCall, ChildTotal, prepareAreas, withNeeds } from '../relations/child-total.ts';
import { Link } from '../relations/link.ts';
import type { Relation, WorkArea } from '../work-area.ts';

/**
 * A row of one work area together with its related records. Each has cursors of its own, so a count can run
 * while the browse window stands on another row.
 */
export class RowScope implements Scope {
  readonly cursor: Cursor;
  readonly current: AreaAccess;
  readonly reachable: AreaAccess[];
  readonly links: Link[] = [];
  /** Holds the relations that cannot be followed, as when a key reads a table that was closed since. */
  readonly faults = new Map<Relation, UserError>();
  readonly open: readonly WorkArea[];
  readonly rules: Rules;
  readonly ordersBy: string;
  readonly warn: (warning: string) => void;
  readonly program: ProgramNames | undefined;
  readonly hidesDeleted: boolean;
  readonly checkChildCall = checkChildCall;

  constructor(
    connection: Connection,
    readonly area: WorkArea,
    readonly variables: Variables = new Map(),
    private readonly enclosing?: Pick<Scope, 'reachable' | 'checkSubquery'>,
  ) {
    const routes = connection.routesFrom(area);
    for (const { table } of [area, ...routes.map(({ child }) => child)]) table.refresh();
    const cursor = new Cursor(area.table);
    this.cursor = cursor;
    this.current = { alias: area.alias, table: area.table, locate: () => cursor };
    this.reachable = [this.current];
    this.open = [...connection.areas];
    this.rules = rulesOf(connection.settings);
    this.ordersBy = connection.settings.collate;
    this.warn = connection.warn;
    this.program = connection.program;
    this.hidesDeleted = connection.settings.deleted;
    for (const relation of routes) {
      const current = this.reachable.find(({ alias }) => alias === relation.parent.alias);
      if (current) this.follow(connection, relation, current);
    }
  }

  private follow(connection: Connection, relation: Relation, parent: AreaAccess): void {
    const scope = this.with({ current: parent, reachable: [...this.reachable], rules: relation.rules });
    const link = attempt(() => new Link(connection, relation, this.cursor, scope));
    if (link instanceof UserError) {
      this.faults.set(relation, link);
    } else {
      this.reachable.push(link);
      this.links.push(link);
    }
  }

  /** Gives the same row under other rules, variables or names. */
  with(changes?: Partial<Scope>): Scope {
    const { rules, ordersBy, current, reachable, open, variables, warn, program } = this;
    const own = { rules, ordersBy, current, reachable, open, variables, warn, program };
    const { reachable: outer = [], checkSubquery } = this.enclosing ?? {};
    return { ...own, reachable: [...reachable, ...outer], checkSubquery, checkChildCall, ...changes };
  }

  /** Gives the links that reading these areas goes through, each after those that it needs. */
  linksFor(areas: Iterable<AreaAccess>): Link[] {
    const needed = withNeeds(
      [...areas].flatMap((area) => (area instanceof ChildTotal ? area.reaches : area)),
    );
    return this.links.filter((link) => needed.includes(link));
  }

  /** Builds the indexes that these expressions will use. For a few rows, a child's index file will do. */
  prepare(
    expressions: readonly ({ readonly areas: ReadonlySet<AreaAccess> } | undefined)[],
    isForFew = false,
  ): Job {
    return prepareAreas(
      expressions.flatMap((expression) => [...(expression?.areas ?? [])]),
      isForFew,
    );
  }

  /** Makes the next records come from the files, not from memory. */
  forget(): void {
    this.cursor.forget();
    for (const link of this.links) link.forget();
  }
}
