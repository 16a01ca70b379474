// The numbered work areas of a program, kept in step with the workspace that the screens show.
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import type { RecordBytes } from '../../data/field.ts';
import { Table } from '../../data/table.ts';
import type { CurrentRecord } from '../../engine/navigation/current-record.ts';
import { sequenceOf } from '../../engine/navigation/listed-sequence.ts';
import { Pointer, type Surroundings } from '../../engine/navigation/pointer.ts';
import type { Pending, Sequence } from '../../engine/navigation/sequence.ts';
import { childPointer } from '../../engine/relations/child-pointer.ts';
import { seekChild } from '../../engine/relations/link.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { describeRelation, type Filter, type Relation, type WorkArea } from '../../engine/work-area.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { programDialect } from '../dialects/program-dialect.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asText, asWhole, type Datum } from '../values/datum.ts';

const AREA_LIMIT = 255;
/** These letters name the first ten areas. */
const LETTERS = 'ABCDEFGHIJ';

/** What the areas need of the language. Both functions are called with the pointer's area selected. */
export interface Evaluator {
  passes(filter: Filter): boolean;
  valueOf(text: string): Datum;
}

/** The record pointers of a program, one for each open table. */
export class Areas implements Surroundings {
  /** Holds the pointers of the numbered work areas. */
  readonly open: Pointer[] = [];
  /** Holds the pointers of rowsets, whose work areas have no number. */
  readonly apart = new Set<Pointer>();
  /** Holds, for each rowset's pointer from the oldest on, a function that closes it if the rowset can do without it. */
  readonly closers = new Map<Pointer, () => void>();
  /** Lists the path of a table for each pack or zap that has changed its record numbers, so that rowsets drop theirs. */
  readonly renumbered: string[] = [];
  /** Holds the rowsets whose current row is changed and not saved. */
  readonly unsaved = new Set<{ readonly own: { readonly table: Table }; save(): Steps<boolean> }>();
  selected = 1;
  current: Pointer | undefined;
  /** This rises whenever compiled code may have gone out of date. */
  generation = 0;
  /** Holds, for each area with a LOCATE behind it, what CONTINUE does there. */
  readonly continuations = new WeakMap<Pointer, () => Steps>();
  /** Holds the areas that were opened only because SQL named their tables. USE may open such a table anew. */
  readonly openedBySql = new WeakSet<Pointer>();
  private readonly followers = new WeakMap<Relation, () => void>();
  /** The related areas whose records SET SKIP goes through before it moves an area on. */
  readonly skipsThrough = new WeakMap<Pointer, readonly Pointer[]>();
  private nameLength: number | undefined;

  constructor(
    readonly workspace: Workspace,
    private readonly evaluator: Evaluator,
  ) {
    workspace.childPointer = (relation, scope) => childPointer(workspace, relation, scope);
  }

  get connection(): Workspace {
    return this.workspace;
  }

  /** Gives the selected area's pointer, or throws if no table is open there. */
  get here(): Pointer {
    if (this.current) return this.current;
    throw new UserError(`No table is open in work area ${this.selected}. Open one with USE.`, 'emptyArea');
  }

  get freeNumber(): number {
    for (let number = 1; number <= AREA_LIMIT; number++) if (!this.at(number)) return number;
    throw new UserError(`All ${AREA_LIMIT} work areas are taken. Close some.`);
  }

  /** Gives the area for a table that a command makes: the selected one if it is empty, and else the first free one. */
  get numberForNewTable(): number {
    return this.at(this.selected) ? this.freeNumber : this.selected;
  }

  at(number: number): Pointer | undefined {
    return this.open.find((pointer) => pointer.number === number);
  }

  /** Finds an area by its alias or its letter. */
  named(name: string): Pointer | undefined {
    return (
      this.open.find(({ alias }) => alias === name) ??
      (name.length === 1 ? this.at(LETTERS.indexOf(name) + 1) : this.startingAs(name))
    );
  }

  /** Finds the area whose alias is the same in the letters that count. */
  private startingAs(name: string): Pointer | undefined {
    const length = (this.nameLength ??= programDialect(this.workspace.settings.dialect).nameLength);
    return name.length < length
      ? undefined
      : this.open.find(({ alias }) => alias.slice(0, length) === name.slice(0, length));
  }

  /** Gives the number of the area that an alias, a letter or a number names. The number 0 names the first free area. */
  numberOf(area: Datum): number {
    const name = area?.type === 'N' ? String(asWhole(area)) : asText(area).trim().toUpperCase();
    const letter = name.length === 1 ? LETTERS.indexOf(name) + 1 : 0;
    const number =
      this.named(name)?.number ?? (/^\d+$/.test(name) ? Number(name) || this.freeNumber : letter);
    if (number >= 1 && number <= AREA_LIMIT) return number;
    const aliases = this.open.map(({ alias }) => alias);
    throw new UserError(
      `There is no work area ${excerpt(name)}.${suggestion(name, aliases, 'Open its table with USE.')}`,
      'noAlias',
    ).about(name);
  }

  /** Finds the area that a function's optional last argument names, which by default is the selected one. */
  optional(area: Datum | undefined): Pointer | undefined {
    return area === undefined || area?.value === 0 || area?.value === ''
      ? this.current
      : this.at(this.numberOf(area));
  }

  required(area: Datum | undefined): Pointer {
    const pointer = area === undefined ? this.here : this.optional(area);
    if (pointer) return pointer;
    throw new UserError(
      `No table is open in work area ${this.numberOf(area!)}. Open one with USE.`,
      'emptyArea',
    );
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

  /** Gives a work area a pointer. With 0 for `number`, it is not among the numbered areas. */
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

  /** Writes the changes of every area, even if those of one fail. */
  commit(isPause = false): void {
    const failures = this.all.map((pointer) => attempt(() => pointer.commit(isPause)));
    const failure = failures.find((one) => one instanceof UserError);
    if (failure) throw failure;
  }

  writeFinished(except?: CurrentRecord): void {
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

  /** Takes over the tables, the positions and the selected area from the screens. */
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

  /** Writes every change, and hands the positions and the selected area over to the screens. */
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
    return this.all.filter((other) => other !== pointer && other.fileId === pointer.fileId);
  }

  sequenceOf(area: WorkArea, pending: Pending): Sequence {
    return sequenceOf(this.workspace, area, pending);
  }

  private get all(): Pointer[] {
    return [...this.open, ...this.apart];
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
    const lookUp = relation.match === 'equal' ? equalKeyLookup(this.workspace, relation) : undefined;
    const follow = (): void => {
      if (!lookUp) {
        const key = parent.isAtEnd ? null : this.within(parent, () => this.evaluator.valueOf(relation.key));
        return seekChild(child, key && asTagged(key));
      }
      // The hash index is built from the child's file, which must hold what the program has put in it.
      child.writeFinished();
      child.goTo(parent.isAtEnd ? 0 : lookUp(parent.locate()));
      child.isFound = !child.isAtEnd;
    };
    this.followers.set(relation, follow);
    return follow;
  }
}

/** Gives a function that finds a parent record's child by equal keys, which needs no index. */
function equalKeyLookup(workspace: Workspace, relation: Relation): (record: RecordBytes) => number {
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
