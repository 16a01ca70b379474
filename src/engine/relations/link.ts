import { finish, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Table } from '../../data/table.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import type { AreaAccess, Tagged } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import type { Typed } from '../../query/typed.ts';
import { keysOfArea, type KeyedArea, type KeyPair } from '../batches/deciding-fields.ts';
import type { Connection } from '../connection.ts';
import { childSeeker, type ChildSeeker } from '../indexes/seek.ts';
import { keyOf, type KeyReader } from '../keys/keys.ts';
import type { ChildPointer, Relation } from '../work-area.ts';
import { buildIndex, compileChildKey, keyPairOf, keyReaders, type RelationIndex } from './relation-index.ts';

/** How a link finds children by equal keys: the parent's key, and the way to get a hash index of the child's. */
interface Hashing {
  readonly readKey: KeyReader;
  readonly childKey: Expression;
  /** An index can be used again for as long as this text stays the same. */
  readonly stamp: string;
  readonly build: () => Job<RelationIndex>;
}

/** The keys of a relation by equal keys, with the cursor whose record `ofChild` reads. */
export interface ChildKeys {
  readonly cursor: Cursor;
  readonly ofParent: KeyReader;
  readonly ofChild: KeyReader;
  /** This is the expression that `ofChild` reads. */
  readonly key: Expression;
}

/**
 * Moves the child's pointer to its first record for a key, or to end of file. As in xBase, the order that the child has
 * now decides: with a tag, the key need only start the tag's key, and without one, a number is a record number.
 */
export function seekChild(child: ChildPointer, key: Tagged | null): void {
  if (key && (child.area.order.tag !== undefined || key.type !== 'N'))
    return void child.seek(key, false, false);
  child.goTo(key ? Math.trunc(Number(key.value)) : 0);
  child.isFound = !child.isAtEnd;
}

/** The relation resolver. It moves a cursor in the child, but only when an expression asks for a child's field. */
export class Link implements KeyedArea {
  readonly alias: string;
  readonly table: Table;
  /** The areas that must be in place before the key can be read. */
  readonly needs: readonly AreaAccess[];
  readonly parent: AreaAccess;

  private readonly cursor: Cursor;
  private readonly key: Expression;
  /** A link has either `hashing` or a `pointer` that seeks in the child. */
  private readonly hashing: Hashing | undefined;
  private readonly pointer: ChildPointer | undefined;
  private seeker: { readonly seek: ChildSeeker | undefined } | undefined;
  private index: RelationIndex | undefined;
  /** `found` is the child record that belongs to the root's record `foundFor`. The cursor stands on record `located`. */
  private found = 0;
  private foundFor = 0;
  private located = 0;

  /** `scope` has the relation's parent as its current area. This throws if the keys have a fault. */
  constructor(
    private readonly connection: Connection,
    readonly relation: Relation,
    private readonly root: { readonly recno: number },
    private readonly scope: Scope,
  ) {
    const { child, match } = relation;
    this.alias = child.alias;
    this.table = child.table;
    this.cursor = new Cursor(this.table);
    this.parent = scope.current!;
    this.key = compileExpression(relation.key, scope);
    this.needs = [this.parent, ...this.key.areas];
    // The screens can take the child's tag away. The relation then goes by the equal keys that `on` describes.
    if (match === 'recno' || (match === 'prefix' && child.order.tag !== undefined))
      this.pointer = connection.childPointer!(relation, scope);
    else this.hashing = this.hashingOf();
  }

  /** Gives the child record of the current row, or 0 if it has none. */
  readonly recno = (): number => {
    if (this.foundFor !== this.root.recno) {
      this.found = this.parent.locate().isPastEnd ? 0 : this.firstChild();
      this.foundFor = this.root.recno;
    }
    return this.found;
  };

  /** Does what `recno` does, for a root record that may have changed since it was last asked about. */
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

  readonly foundBy = (scanned: readonly AreaAccess[]): readonly Typed[] | undefined => {
    const { parent, hashing, key } = this;
    const earlier = scanned.includes(parent) ? [] : keysOfArea(parent, scanned);
    return hashing && earlier && [...earlier, key.node];
  };

  readonly keyPair = (): KeyPair | undefined =>
    this.hashing && keyPairOf(this.key, this.hashing.childKey, this.index);

  /** Gives every child record of the current row, and not only the first. */
  children(): number[] {
    const { pointer, hashing } = this;
    if (this.parent.locate().isPastEnd) return [];
    if (!pointer) return this.readyIndex().allWith(hashing!.readKey());
    const recnos = [this.firstChild()].filter(Boolean);
    while (recnos.length > 0 && pointer.skipWithinSeek()) recnos.push(pointer.recordNumber);
    return recnos;
  }

  /** Gives the same relation among other areas, which have the aliases of this link's own. */
  under(root: { readonly recno: number }, reachable: readonly AreaAccess[]): Link {
    const current = reachable.find(({ alias }) => alias === this.parent.alias);
    return new Link(this.connection, this.relation, root, {
      ...this.scope,
      current,
      reachable: [...reachable],
    });
  }

  /** Gives the keys over a new cursor in the child, if the link matches equal keys. */
  ownKeys(): ChildKeys | undefined {
    if (!this.hashing) return undefined;
    const { key, cursor } = compileChildKey(this.relation, this.scope);
    return { cursor, key, ...keyReaders(this.key, key) };
  }

  /** Tells whether some rows have several children. It knows that once the link is prepared. */
  get hasRepeats(): boolean {
    return this.index?.hasRepeats ?? false;
  }

  /** Builds the hash index in steps, where one is needed. For a few rows, a tag on the child's key will do instead. */
  *prepare(isForFew = false): Job {
    const { hashing, relation, table, connection } = this;
    if (!hashing || this.index || (isForFew && this.seek)) return;
    const known = connection.relationIndexes.get(relation);
    this.index =
      known?.table === table && known.stamp === hashing.stamp ? known.index : yield* hashing.build();
    connection.relationIndexes.set(relation, { table, stamp: hashing.stamp, index: this.index });
  }

  /** Says so when an answer rests on the first of several child records. */
  warnOfRepeats(): void {
    if (!this.hasRepeats) return;
    const { alias, relation, parent } = this;
    this.scope.warn(
      `${alias} has several records with the same ${relation.on}. Each ${parent.alias} record sees only the first; to see them all, start from ${alias}. Query, Ask and the CHILD functions can test or total them all.`,
    );
  }

  /** Makes the next child record come from the file, and not from memory. */
  forget(): void {
    this.foundFor = 0;
    this.located = -1;
    this.cursor.forget();
    this.pointer?.refresh(true);
  }

  private get seek(): ChildSeeker | undefined {
    return (this.seeker ??= { seek: childSeeker(this.connection.settings, this.relation) }).seek;
  }

  private firstChild(): number {
    const { pointer, key, index, hashing } = this;
    if (index) return index.firstWith(hashing!.readKey());
    if (!pointer) return this.seek?.(keyOf(key)) ?? this.readyIndex().firstWith(hashing!.readKey());
    const value = key.value();
    seekChild(pointer, value === null ? null : { type: key.type, value, exact: key.exact?.() });
    return pointer.isAtEnd ? 0 : pointer.recordNumber;
  }

  private readyIndex(): RelationIndex {
    if (!this.index) finish(this.prepare());
    return this.index!;
  }

  private hashingOf(): Hashing {
    const { relation, key } = this;
    const child = compileChildKey(relation, this.scope);
    if (key.type !== child.key.type) {
      const sides = `${relation.key} in ${this.parent.alias} is ${TYPE_NAMES[key.type]}, but ${relation.on} in ${this.alias} is ${TYPE_NAMES[child.key.type]}`;
      throw new UserError(`${sides}. Relate by keys of one type; STR() and VAL() convert.`);
    }
    const { ofParent, ofChild, areStored } = keyReaders(key, child.key);
    const hidesDeleted = this.connection.settings.deleted;
    return {
      readKey: ofParent,
      childKey: child.key,
      stamp: `${this.table.stamp} ${hidesDeleted} ${areStored}`,
      build: () => buildIndex(child.cursor, ofChild, hidesDeleted),
    };
  }
}
