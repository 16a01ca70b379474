import { finish, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Table } from '../../data/table.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import { keyOf, type Key, type KeyReader } from '../keys/keys.ts';
import type { Relation } from '../work-area.ts';
import { buildIndex, compileChildKey, keyReaders, type RelationIndex } from './relation-index.ts';

/** Gives the one live record with a key, or undefined where an index file cannot be trusted to say. */
export type ChildSeeker = (key: Key) => number | undefined;

/** An index outlives the scan that built it, for as long as its table and settings stay as they were. */
const INDEXES = new WeakMap<
  Relation,
  { readonly table: Table; readonly stamp: string; readonly index: RelationIndex }
>();

/** A relation at work: moves a cursor in the child, but only when an expression asks for a child's field. */
export class Link implements AreaAccess {
  readonly alias: string;
  readonly table: Table;
  /** The areas that must be in place before the key can be read. */
  readonly needs: readonly AreaAccess[];

  private readonly cursor: Cursor;
  private readonly parent: AreaAccess;
  private readonly readKey: KeyReader;
  private readonly key: Expression;
  private seeker: { readonly seek: ChildSeeker | undefined } | undefined;
  private readonly build: () => Job<RelationIndex>;
  private readonly stamp: string;
  private index: RelationIndex | undefined;
  /** The child record that belongs to the root's record `foundFor`, and the one that the cursor stands on. */
  private found = 0;
  private foundFor = 0;
  private located = 0;

  /** `scope` has the relation's parent as its current area. Throws if the keys have a fault. */
  constructor(
    readonly relation: Relation,
    private readonly root: Cursor,
    private readonly scope: Scope,
    hidesDeleted: boolean,
    private readonly seekerOf: () => ChildSeeker | undefined,
  ) {
    this.alias = relation.child.alias;
    this.table = relation.child.table;
    this.cursor = new Cursor(this.table);
    this.parent = scope.current!;
    const key = compileExpression(relation.key, scope);
    const child = compileChildKey(relation, scope);
    if (key.type !== child.key.type) {
      const sides = `${relation.key} in ${this.parent.alias} is ${TYPE_NAMES[key.type]}, but ${relation.on} in ${this.alias} is ${TYPE_NAMES[child.key.type]}`;
      throw new UserError(`${sides}. Relate by keys of one type; STR() and VAL() convert.`);
    }
    const { ofParent, ofChild, areStored } = keyReaders(key, child.key);
    this.needs = [this.parent, ...key.areas];
    this.readKey = ofParent;
    this.key = key;
    this.build = () => buildIndex(child.cursor, ofChild, hidesDeleted);
    this.stamp = `${this.table.stamp} ${hidesDeleted} ${areStored}`;
  }

  /** Set where the child has a tag on its key. It serves the few rows of a screen; a scan reads the child whole. */
  get seek(): ChildSeeker | undefined {
    return (this.seeker ??= { seek: this.seekerOf() }).seek;
  }

  readonly recno = (): number => {
    if (this.foundFor !== this.root.recno) {
      this.found = this.parent.locate().isPastEnd
        ? 0
        : ((this.index ? undefined : this.seek?.(keyOf(this.key))) ??
          this.readyIndex().firstWith(this.readKey()));
      this.foundFor = this.root.recno;
    }
    return this.found;
  };

  /** For a root record that may have changed since it was last asked about. */
  lookUp(): number {
    this.foundFor = 0;
    return this.recno();
  }

  readonly locate = (): Cursor => {
    const recno = this.recno();
    if (this.located !== recno) this.cursor.goTo(recno);
    this.located = recno;
    return this.cursor;
  };

  readonly visitBlock = (recno: number, visit: (recno: number) => void): void => {
    const { cursor, table } = this;
    const first = recno - ((recno - 1) % cursor.blockRecords);
    const count = Math.min(cursor.blockRecords, table.recordCount - first + 1);
    cursor.readBlock(first, count);
    try {
      for (let index = 0; index < count; index++, cursor.at += table.header.recordLength) {
        this.found = this.located = cursor.recno = first + index;
        visit(first + index);
      }
    } finally {
      [this.found, this.located] = [recno, -1];
    }
  };

  /** Every child record of the row in hand, not only the first. */
  children(): number[] {
    return this.parent.locate().isPastEnd ? [] : this.readyIndex().allWith(this.readKey());
  }

  /** Builds the index in steps. `locate` would build it too, but all at once. */
  *prepare(): Job<RelationIndex> {
    const known = INDEXES.get(this.relation);
    this.index ??=
      known?.table === this.table && known.stamp === this.stamp ? known.index : yield* this.build();
    INDEXES.set(this.relation, { table: this.table, stamp: this.stamp, index: this.index });
    return this.index;
  }

  /** Says so when an answer rests on the first of several child records. */
  warnOfRepeats(): void {
    if (!this.index?.hasRepeats) return;
    const { alias, relation, parent } = this;
    this.scope.warn(
      `${alias} has several records with the same ${relation.on}. Each ${parent.alias} record sees only the first; to see them all, start from ${alias}.`,
    );
  }

  forget(): void {
    this.foundFor = 0;
    this.located = -1;
    this.cursor.forget();
  }

  private readyIndex(): RelationIndex {
    return this.index ?? finish(this.prepare());
  }
}
