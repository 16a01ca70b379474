// The numbered work areas of a program, kept in step with the workspace that the screens show.
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import type { RecordBytes } from '../../data/field.ts';
import { Pointer, type Surroundings } from '../../engine/navigation/pointer.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { describeRelation, type Filter, type Relation, type WorkArea } from '../../engine/work-area.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asText, asWhole, type Datum } from '../values/datum.ts';

const AREA_LIMIT = 255;
/** The areas that a letter names. */
const LETTERS = 'ABCDEFGHIJ';

/** What the areas need of the language. Both run with the pointer's area selected. */
export interface Evaluator {
  passes(filter: Filter): boolean;
  valueOf(text: string): Datum;
}

export class Areas implements Surroundings {
  /** Those with a number. */
  readonly open: Pointer[] = [];
  /** Forms' own, which have none. */
  readonly apart = new Set<Pointer>();
  selected = 1;
  current: Pointer | undefined;
  /** Rises whenever compiled code may have gone out of date. */
  generation = 0;
  /** The relations that a program made, which seek in whatever order the child has. */
  readonly seeking = new WeakSet<Relation>();
  /** Holds, for each area with a LOCATE behind it, what CONTINUE does there. */
  readonly continuations = new WeakMap<Pointer, () => Steps>();
  private readonly followers = new WeakMap<Relation, () => void>();

  constructor(
    readonly workspace: Workspace,
    private readonly evaluator: Evaluator,
  ) {}

  get connection(): Workspace {
    return this.workspace;
  }

  /** For commands that need a table. */
  get here(): Pointer {
    if (this.current) return this.current;
    throw new UserError(`No table is open in work area ${this.selected}. Open one with USE.`);
  }

  get freeNumber(): number {
    for (let number = 1; number <= AREA_LIMIT; number++) if (!this.at(number)) return number;
    throw new UserError(`All ${AREA_LIMIT} work areas are taken. Close some.`);
  }

  at(number: number): Pointer | undefined {
    return this.open.find((pointer) => pointer.number === number);
  }

  /** By alias or letter. */
  named(name: string): Pointer | undefined {
    return (
      this.open.find(({ alias }) => alias === name) ??
      (name.length === 1 ? this.at(LETTERS.indexOf(name) + 1) : undefined)
    );
  }

  /** From an alias, a letter or a number, in which 0 is the first that is free. */
  numberOf(area: Datum): number {
    const name = area?.type === 'N' ? String(asWhole(area)) : asText(area).trim().toUpperCase();
    const letter = name.length === 1 ? LETTERS.indexOf(name) + 1 : 0;
    const number =
      this.named(name)?.number ?? (/^\d+$/.test(name) ? Number(name) || this.freeNumber : letter);
    if (number >= 1 && number <= AREA_LIMIT) return number;
    const aliases = this.open.map(({ alias }) => alias);
    throw new UserError(
      `There is no work area ${excerpt(name)}.${suggestion(name, aliases, 'Open its table with USE.')}`,
    );
  }

  /** For a function's optional last argument. */
  optional(area: Datum | undefined): Pointer | undefined {
    return area === undefined || area?.value === 0 || area?.value === ''
      ? this.current
      : this.at(this.numberOf(area));
  }

  required(area: Datum | undefined): Pointer {
    const pointer = area === undefined ? this.here : this.optional(area);
    if (pointer) return pointer;
    throw new UserError(`No table is open in work area ${this.numberOf(area!)}. Open one with USE.`);
  }

  select(number: number): void {
    this.selected = number;
    this.current = this.at(number);
  }

  within<T>(pointer: Pointer | undefined, work: () => T): T {
    const { selected, current } = this;
    this.current = pointer;
    this.selected = pointer?.number ?? selected;
    try {
      return work();
    } finally {
      this.selected = selected;
      this.current = current?.number === 0 ? current : this.at(selected);
    }
  }

  /** With 0 for `number`, the area stays apart. */
  add(area: WorkArea, number: number): Pointer {
    const pointer = Object.assign(new Pointer(this, area), { number });
    if (number > 0) this.open.push(pointer);
    else this.apart.add(pointer);
    this.changed();
    area.table.heldLocks = pointer.othersOnFile.find(({ table }) => table.heldLocks)?.table.heldLocks;
    for (const other of pointer.othersOnFile) other.commit(true);
    return pointer;
  }

  close(pointer: Pointer): void {
    try {
      pointer.commit();
    } finally {
      this.forget(pointer);
      if (pointer.number > 0) this.workspace.close(pointer.area);
      else pointer.table.close();
    }
  }

  /** Every area is seen to, even if one fails. */
  commit(isPause = false): void {
    const failures = this.all.map((pointer) => attempt(() => pointer.commit(isPause)));
    const failure = failures.find((one) => one instanceof UserError);
    if (failure) throw failure;
  }

  writeFinished(except?: Pointer): void {
    for (const pointer of this.all) if (pointer !== except) pointer.writeFinished();
  }

  release(): void {
    for (const pointer of this.all) pointer.release();
  }

  /** Takes note of what others have written, and of tables that were opened anew. */
  refresh(): void {
    if (this.all.some(({ table, area }) => table !== area.table)) this.generation++;
    for (const pointer of this.all) pointer.refresh();
  }

  /** Takes over the tables that the screens have opened and closed, with no record moved. */
  adoptTables(): void {
    const { areas } = this.workspace;
    for (const pointer of this.open.filter(({ area }) => !areas.includes(area))) this.forget(pointer);
    for (const area of areas) if (!this.pointerOf(area)) this.add(area, this.freeNumber).goTo(area.recno);
    this.refresh();
  }

  /** Takes over from the screens. */
  adopt(): void {
    const known = [...this.open];
    this.adoptTables();
    for (const pointer of this.open) {
      const { recno } = pointer.area;
      pointer.forgetOrder();
      pointer.refresh(true);
      if (recno === 0 && (!known.includes(pointer) || pointer.area === this.workspace.current))
        pointer.goToEdge(1);
      else if (recno !== pointer.recordNumber) pointer.goTo(recno);
    }
    const shown = this.workspace.current && this.pointerOf(this.workspace.current);
    if (shown) this.select(shown.number);
    if (shown) this.moved(shown);
    this.generation++;
  }

  /** Hands over to the screens. */
  publish(): void {
    this.commit();
    for (const pointer of this.open) pointer.area.recno = pointer.recordNumber;
    this.workspace.current = this.current?.area;
  }

  pointerOf(area: WorkArea): Pointer | undefined {
    return this.open.find((pointer) => pointer.area === area);
  }

  passes(pointer: Pointer, filter: Filter): boolean {
    if (pointer === this.current) return this.evaluator.passes(filter);
    return this.within(pointer, () => this.evaluator.passes(filter));
  }

  moved(pointer: Pointer, depth = 0): void {
    const { relations } = this.workspace;
    for (let index = 0; index < relations.length && depth < this.open.length; index++) {
      const relation = relations[index]!;
      const child = relation.parent === pointer.area && this.pointerOf(relation.child);
      if (!child) continue;
      child.follow = this.followers.get(relation) ?? this.follower(relation, pointer, child);
      this.moved(child, depth + 1);
    }
  }

  othersOnFileOf(pointer: Pointer): readonly Pointer[] {
    const { ino, dev } = this.identityOf(pointer);
    return this.all.filter(
      (other) =>
        other !== pointer && this.identityOf(other).ino === ino && this.identityOf(other).dev === dev,
    );
  }

  private get all(): Pointer[] {
    return [...this.open, ...this.apart];
  }

  private identityOf(pointer: Pointer): { ino: number; dev: number } {
    const identity = IDENTITIES.get(pointer) ?? pointer.table.file.stats();
    IDENTITIES.set(pointer, identity);
    return identity;
  }

  private forget(pointer: Pointer): void {
    pointer.locks.close();
    if (!this.apart.delete(pointer)) this.open.splice(this.open.indexOf(pointer), 1);
    for (const { parent, child } of this.workspace.relations) {
      const follower = parent === pointer.area && this.pointerOf(child);
      if (follower) attempt(follower.locate);
    }
    this.changed();
  }

  private changed(): void {
    for (const pointer of this.all) pointer.othersOnFile = this.othersOnFileOf(pointer);
    if (this.current?.number !== 0) this.current = this.at(this.selected);
    this.generation++;
  }

  private follower(relation: Relation, parent: Pointer, child: Pointer): () => void {
    const lookUp = this.seeking.has(relation) ? undefined : hashedLookup(this.workspace, relation);
    const follow = (): void => {
      const key =
        parent.isAtEnd || lookUp ? null : this.within(parent, () => this.evaluator.valueOf(relation.key));
      if (key !== null && (child.area.order.tag !== undefined || key.type !== 'N'))
        return void child.seek(asTagged(key), false, false);
      // A relation with no index looks in the child's file.
      if (lookUp) child.writeFinished();
      child.goTo(key ? asWhole(key) : parent.isAtEnd ? 0 : (lookUp?.(parent.locate()) ?? 0));
      child.isFound = !child.isAtEnd;
    };
    this.followers.set(relation, follow);
    return follow;
  }
}

/** A table may be closed already when it is asked about. */
const IDENTITIES = new WeakMap<Pointer, { ino: number; dev: number }>();

/** A relation that the screens made needs no index, so it is followed as they follow it. */
function hashedLookup(workspace: Workspace, relation: Relation): (record: RecordBytes) => number {
  let known: { readonly row: RowScope; readonly stamp: string } | undefined;
  return (record) => {
    if (known?.stamp !== relation.child.table.stamp)
      known = { row: new RowScope(workspace, relation.parent), stamp: relation.child.table.stamp };
    const { row } = known;
    const link = row.links.find((one) => one.relation === relation);
    if (!link)
      throw (
        row.faults.get(relation) ??
        new UserError(`${describeRelation(relation)} cannot be followed. Set it again.`)
      );
    row.cursor.standOn(record);
    return link.lookUp();
  };
}
