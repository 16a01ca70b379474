import type { Table } from '../../data/table.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import { Pointer } from '../../engine/navigation/pointer.ts';
import { WorkArea } from '../../engine/work-area.ts';
import { checkDriver } from '../language-drivers.ts';
import type { Machine } from '../machine.ts';

/** Programs drop queries without closing them, so only the tables of those last used stay open. */
const MOST_OPEN = 48;

/** A query's table, in a work area with no number. It is opened again whenever it is needed. */
export class OwnTable {
  /** This gives true while the rowset has typing or locks, which must not lose their table. */
  isPinned: () => boolean = () => false;
  private held: Pointer | undefined;

  constructor(
    readonly machine: Machine,
    readonly path: string,
  ) {}

  get pointer(): Pointer {
    return (this.held ??= this.opened());
  }

  get table(): Table {
    return this.pointer.table;
  }

  /** Closes the table until it is next needed, unless it is pinned. */
  close(): void {
    if (!this.held || this.isPinned()) return;
    this.machine.areas.closers.delete(this.held);
    this.machine.areas.close(this.held);
    this.held = undefined;
  }

  /** Takes note of what has been written, by this program or another. */
  catchUp(): void {
    for (const other of this.pointer.othersOnFile) other.commit(true);
    this.pointer.refresh();
  }

  private opened(): Pointer {
    const { machine, path } = this;
    const { closers } = machine.areas;
    for (const close of closers.values()) if (closers.size >= MOST_OPEN) close();
    const pointer = machine.areas.add(machine.workspace.openApart(path, aliasOfFile(path)), 0);
    checkDriver(machine, pointer.table);
    pointer.table.indexPaths = [...new Set(pointer.othersOnFile.flatMap(({ table }) => table.indexPaths))];
    pointer.refresh();
    closers.set(pointer, () => this.close());
    return pointer;
  }
}

/** The stored rows of a query that are not the records of one table. They stay as they were until it is run again. */
export class StoredResult extends OwnTable {
  private readonly onResult: Pointer;

  constructor(machine: Machine, area: WorkArea) {
    super(machine, '');
    this.onResult = new Pointer(machine.areas, area);
  }

  override get pointer(): Pointer {
    return this.onResult;
  }

  override close(): void {
    this.table.close();
  }
}
