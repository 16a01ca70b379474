// This file writes the relations between work areas as the joins and subqueries of SQL.
import type { Relation, WorkArea } from '../../engine/work-area.ts';
import { sqlText } from '../../query/sql/sql-tokens.ts';

/** Describes the tables that a query can reach. */
export interface RelatedTables {
  readonly root: WorkArea;
  /** Each relation comes after the one that reaches its parent. */
  readonly routes: readonly Relation[];
  /** These are the aliases of the tables in which a key repeats. */
  readonly repeated: readonly string[];
  /** This writes a table as FROM names it, with its alias. */
  readonly nameOf: (area: WorkArea) => string;
}

/** Is one SELECT, with the tables whose records it steps through and the related ones that its expressions read. */
interface Level {
  readonly own: readonly string[];
  readonly used: Set<string>;
}

/** Gathers the joins that the expressions of a query need, while those are written. */
export class JoinWriter {
  private readonly levels: Level[];

  /** `keyIn` writes a key that is read in an area. */
  constructor(
    private readonly tables: RelatedTables,
    private readonly keyIn: (key: string, area: WorkArea) => string,
  ) {
    this.levels = [{ own: [tables.root.alias], used: new Set() }];
  }

  /** Notes that a table is read. It is joined in the innermost SELECT whose records it follows. */
  use(alias: string): void {
    const way = [...this.routesTo(alias).map(({ parent }) => parent.alias), alias];
    const level = this.levels.findLast(({ own }) => own.some((one) => way.includes(one)))!;
    for (const one of way.slice(way.findLastIndex((step) => level.own.includes(step)) + 1))
      level.used.add(one);
  }

  /** Writes what follows FROM. Call it once all expressions are written. */
  from(): string {
    return [this.tables.nameOf(this.tables.root), ...this.lookups(this.levels[0]!)].join('\n  ');
  }

  /** Writes a subquery over all the records that the current row has in a table. `write` gives its parts. */
  subquery(
    alias: string,
    write: () => { readonly select: string; readonly where: string | undefined },
  ): string {
    const routes = this.routesTo(alias);
    const isInHand = ({ parent }: Relation): boolean =>
      this.levels.some(({ own }) => own.includes(parent.alias));
    const [first, ...further] = routes.slice(routes.findLastIndex(isInHand)) as [Relation, ...Relation[]];
    const level = { own: [first, ...further].map(({ child }) => child.alias), used: new Set<string>() };
    this.levels.push(level);
    const { select, where } = write();
    const joins = further.map((route) => `JOIN ${this.tables.nameOf(route.child)} ON ${this.match(route)}`);
    const tests = [this.match(first), ...(where ? [where] : [])];
    const from = [this.tables.nameOf(first.child), ...joins, ...this.lookups(level)];
    this.levels.pop();
    return `(SELECT ${select} FROM ${from.join(' ')} WHERE ${tests.join(' AND ')})`;
  }

  private routesTo(alias: string): Relation[] {
    const last = this.tables.routes.find(({ child }) => child.alias === alias);
    return last ? [...this.routesTo(last.parent.alias), last] : [];
  }

  private childKey({ match, on, prefix, child }: Relation): string {
    return match === 'recno'
      ? `RECNO(${sqlText(child.alias.toLowerCase())})`
      : this.keyIn(prefix?.on ?? on, child);
  }

  private match(route: Relation): string {
    return `${this.childKey(route)} = ${this.keyIn(route.key, route.parent)}`;
  }

  /** A row keeps its place whether or not it finds a record, and of several it sees the first. */
  private lookups({ used }: Level): string[] {
    const { routes, repeated, nameOf } = this.tables;
    // A key may read a table that comes earlier, so the last join is written first.
    const joins = routes.toReversed().flatMap((route) => {
      const { alias } = route.child;
      if (!used.has(alias)) return [];
      const table = nameOf(route.child);
      const recno = `RECNO(${sqlText(alias.toLowerCase())})`;
      const first = repeated.includes(alias)
        ? ` AND ${recno} IN (SELECT MIN(${recno}) FROM ${table} GROUP BY ${this.childKey(route)})`
        : '';
      return `LEFT JOIN ${table} ON ${this.match(route)}${first}`;
    });
    return joins.reverse();
  }
}
