// The locks that a program holds on one table: those that it asks for, and those of records that it is changing.
import { InUse } from '../../data/locks/retry.ts';
import type { ByteRange } from '../../data/locks/system-locks.ts';
import { TableLocks } from '../../data/locks/table-locks.ts';
import { checkHasFile } from '../../data/result-table.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../connection.ts';
import type { WorkArea } from '../work-area.ts';

type Claim = readonly ByteRange[];

/** The locks of one work area. */
export class AreaLocks {
  private readonly records = new Map<number, Claim>();
  private file: Claim | undefined;
  private exclusive: Claim | undefined;
  private bytes: TableLocks | undefined;

  /** `othersOnFile` gives the other areas' tables of the same file, which must not be locked out. */
  constructor(
    private readonly connection: Connection,
    private readonly area: WorkArea,
    private readonly othersOnFile: () => readonly Table[],
  ) {}

  get isWhole(): boolean {
    return this.file !== undefined || this.exclusive !== undefined;
  }

  /** True if the program has asked for any lock here, and has not freed it. */
  get isHolding(): boolean {
    return this.isWhole || this.records.size > 0;
  }

  holds(recno: number): boolean {
    return this.isWhole || this.records.has(recno);
  }

  /** Locks a record or the file, and gives the locked bytes. Gives undefined if another program is in the way. */
  claim(recno: number | 'file'): Claim | undefined {
    const { table } = this.area;
    checkHasFile(table);
    this.connection.access.checkChange(table.path);
    const family = [table, ...this.othersOnFile()];
    const held =
      family.find(({ heldLocks }) => heldLocks)?.heldLocks ?? this.connection.heldLocks.share(table.file);
    for (const one of family) one.heldLocks = held;
    const { locks: name } = this.connection.settings;
    if (this.bytes?.table !== table || this.bytes.name !== name) this.bytes = new TableLocks(name, table);
    const ranges = recno === 'file' ? this.bytes.file : this.bytes.record(recno);
    return held.take(ranges) ? undefined : ranges;
  }

  release(claims: readonly (Claim | undefined)[]): void {
    this.area.table.heldLocks?.release(claims.filter((claim) => claim !== undefined));
  }

  lockRecord(recno: number, keepsOthers: boolean): boolean {
    if (this.holds(recno)) return true;
    if (!keepsOthers) this.unlock();
    const claim = this.claim(recno);
    if (claim) this.records.set(recno, claim);
    return claim !== undefined;
  }

  /** Locks all of the records or none of them. The locks that were already held are kept either way. */
  lockRecords(recnos: readonly number[]): boolean {
    const added = [...new Set(recnos)].filter((recno) => !this.holds(recno));
    if (added.every((recno) => this.lockRecord(recno, true))) return true;
    this.unlockRecords(added);
    return false;
  }

  /** Frees the locks of these records, and keeps all others. */
  unlockRecords(recnos: readonly number[]): void {
    this.release(recnos.map((recno) => this.records.get(recno)));
    for (const recno of recnos) this.records.delete(recno);
  }

  lockFile(): boolean {
    return (this.file ??= this.claim('file')) !== undefined;
  }

  /** Locks the file until the table is closed, whatever UNLOCK says. Other programs can still read it. */
  useExclusively(): void {
    if ((this.exclusive = this.claim('file'))) return;
    throw new InUse(
      `${this.area.table.fileName} is in use by another program, so it cannot be had for exclusive use.`,
    );
  }

  unlock(): void {
    this.release([this.file, ...this.records.values()]);
    this.file = undefined;
    this.records.clear();
  }

  close(): void {
    this.unlock();
    this.release([this.exclusive]);
    if (this.othersOnFile().length === 0) this.area.table.heldLocks?.close();
    this.area.table.heldLocks = undefined;
  }
}
