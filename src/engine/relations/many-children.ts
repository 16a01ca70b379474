// This file finds out which related tables have many records for one row, and where an expression sees only the first.
import type { Job } from '../../base/job.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { RowScope } from '../rows/row-scope.ts';
import { withNeeds } from './child-total.ts';
import { Link } from './link.ts';

/** A relation that seeks in a tag has no hash index to ask, so this many rows are tried. */
const SAMPLE_ROWS = 200;

/** Gives the aliases of the related tables in which some row has several records. It moves the scope's cursor. */
export function* aliasesWithRepeats(row: RowScope): Job<string[]> {
  const aliases: string[] = [];
  for (const link of row.links) {
    yield* link.prepare();
    let isMany = link.hasRepeats;
    const tried = link.relation.match === 'prefix' ? Math.min(SAMPLE_ROWS, row.area.table.recordCount) : 0;
    for (let recno = 1; recno <= tried && !isMany; recno++) {
      row.cursor.goTo(recno);
      isMany = link.children().length > 1;
    }
    if (isMany) aliases.push(link.alias);
  }
  return aliases;
}

/** Gives the aliases of these areas and of all on the way to them. */
export function aliasesOnWayTo(aliases: readonly string[], reachable: readonly AreaAccess[]): string[] {
  return withNeeds(reachable.filter(({ alias }) => aliases.includes(alias))).map(({ alias }) => alias);
}

/**
 * Gives the alias of the table among `many` of which an expression that reads `areas` sees only the first record. Of
 * several in a chain it gives the furthest.
 */
export function firstOnlyAlias(areas: Iterable<AreaAccess>, many: readonly string[]): string | undefined {
  return withNeeds(areas).findLast((area) => area instanceof Link && many.includes(area.alias))?.alias;
}
