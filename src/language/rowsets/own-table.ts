import type { Table } from '../../data/table.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { checkDriver } from '../language-drivers.ts';
import type { Machine } from '../machine.ts';

/** Programs drop queries without closing them, so only the tables of those last used stay open. */
const MOST_OPEN = 48;
const OPEN = new WeakMap<Machine, Set<OwnTable>>();

/** A query's table, in a work area with no number. It is opened again whenever it is needed. */
export class OwnTable {
  /** Set while it has typing or locks, which must not lose their table. */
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

  putAway(): void {
    if (!this.held || this.isPinned()) return;
    OPEN.get(this.machine)?.delete(this);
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
    const open = OPEN.get(machine) ?? new Set();
    OPEN.set(machine, open);
    for (const other of open) if (open.size >= MOST_OPEN) other.putAway();
    const pointer = machine.areas.add(machine.workspace.openApart(path, aliasOfFile(path)), 0);
    checkDriver(machine, pointer.table);
    pointer.table.indexPaths = [...new Set(pointer.othersOnFile.flatMap(({ table }) => table.indexPaths))];
    pointer.refresh();
    open.add(this);
    return pointer;
  }
}
