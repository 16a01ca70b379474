// Rows in the order of a tag. The tag gives only the order; which rows there are is decided from the records.
import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../connection.ts';
import { withTag } from './table-tags.ts';
import { storedTree } from './tag-keys.ts';
import { verifyTag } from './tag-verifier.ts';

const ROWS_A_STEP = 65_536;

function* visitInSteps(recnos: Uint32Array, visit: (recno: number) => unknown): Job {
  for (let from = 0; from < recnos.length; from += ROWS_A_STEP) {
    if (from > 0) yield 1;
    recnos.subarray(from, from + ROWS_A_STEP).forEach(visit);
  }
}

/** Says which records a tag lists, and puts rows in its order. */
export class TagOrder {
  /** The tag's FOR condition, if it can be evaluated on the records. */
  readonly condition: string | undefined;
  /** True if only the tag itself can say which records it lists, as for a UNIQUE tag. */
  readonly isOwnJudge: boolean;
  private listed: Uint32Array | undefined;
  private members: Uint8Array | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
    private readonly name: string,
  ) {
    const { verifier, tag } = withTag(connection, table, name, (index, tag) => {
      // Only a condition has to be evaluated here, so a tag without one need not be verified.
      const depth = tag.condition.length > 0 ? 'quick' : 'none';
      return { tag, verifier: verifyTag(table, index, tag, connection.settings, depth) };
    });
    const isEvaluable =
      typeof verifier !== 'string' && (tag.condition.length === 0 || verifier.followsOwnRules);
    this.condition = isEvaluable ? verifier.keys.condition : undefined;
    this.isOwnJudge =
      tag.isUnique || (!isEvaluable && (tag.condition.length > 0 || /custom/.test(verifier as string)));
  }

  lists(recno: number): boolean {
    if (!this.members) {
      const members = (this.members = new Uint8Array(this.table.recordCount + 1));
      for (const one of this.recnos()) members[one] = 1;
    }
    return this.members[recno] === 1;
  }

  /** Puts the rows in the tag's order, in place. Those that a stale tag lacks come last. */
  *arrange(rows: Uint32Array): Job {
    const isPending = new Uint8Array(this.table.recordCount + 1);
    const wanted = rows.slice();
    yield* visitInSteps(rows, (recno) => (isPending[recno] = 1));
    let count = 0;
    const take = (recno: number): void => {
      if (isPending[recno] === 1) rows[count++] = recno;
      isPending[recno] = 0;
    };
    yield* visitInSteps(this.recnos(), take);
    if (count < rows.length)
      this.connection.warn(
        `The tag ${this.name} of ${this.table.fileName} lacks ${counted(rows.length - count, 'record')}, which come out of order. "dbfdesk reindex" mends that.`,
      );
    if (count < rows.length) yield* visitInSteps(wanted, take);
  }

  /** The whole tag is read in one step, since the application may change the index during a pause. */
  private recnos(): Uint32Array {
    return (this.listed ??= withTag(this.connection, this.table, this.name, (index, tag) => {
      const list = new GrowingList();
      storedTree(index, tag).walk({ isBare: true, visit: (_, recno) => list.push(recno) });
      return tag.isDescending && !index.format.storesDescending ? list.filled.reverse() : list.filled;
    }));
  }
}
