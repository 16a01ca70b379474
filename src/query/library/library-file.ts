// The rows of a library file are read and appended through dbffile, and changed in place through data/.
import { readFileSync, statSync, truncateSync } from 'node:fs';
import { BLANK_DATE, calendarDate, dayNumber, dayOf, now, sortableDate } from '../../base/calendar.ts';
import { statsOf } from '../../base/files/find-file.ts';
import { withPathOnDisk } from '../../base/files/open-file.ts';
import { errorCode, UserError } from '../../base/user-error.ts';
import { DBASE_III } from '../../data/dialects.ts';
import { appendRecords, RAW_BYTES, utcDate, writeBytesAt } from '../../data/own-tables.ts';
import { DELETE_MARK, END_OF_FILE } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { LIBRARY_FIELDS, type Row } from './query-rows.ts';

/** A row as it lies in the file, with its record number and delete mark. */
export interface StoredRow extends Row {
  readonly recno: number;
  readonly isDeleted: boolean;
}

/** The facts of the file's header that are still needed after the table is closed. */
type Layout = Pick<Table, 'header' | 'fields' | 'recordCount'>;

function rowFrom(record: Record<string, unknown>, recno: number, isDeleted: boolean): StoredRow {
  const text = (name: string): string =>
    typeof record[name] === 'string' ? record[name].replace(/[ \0]+$/, '') : '';
  const date = record.QDLEDIT;
  const QDLEDIT =
    date instanceof Date
      ? dayNumber(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate())
      : BLANK_DATE;
  return {
    QDNAME: text('QDNAME'),
    QDESCRIPT: text('QDESCRIPT'),
    QDLEDIT,
    QDCODE: text('QDCODE'),
    QDQUERY: text('QDQUERY'),
    recno,
    isDeleted,
  };
}

/** The file system may give a new file the number of an earlier one, so that number alone does not tell them apart. */
function versionOf(path: string): string {
  const { ino, size, mtimeMs } = statsOf(path) ?? statSync(path);
  return `${ino} ${size} ${mtimeMs}`;
}

/** The rows of a library file at one moment, with the ways to change the file. Changes do not show in `rows`. */
export class LibraryFile {
  private constructor(
    private readonly path: string,
    private readonly layout: Layout,
    readonly rows: readonly StoredRow[],
  ) {}

  /** Reads all the rows. `name` is what to call the file in messages, since `path` may be a temporary copy. */
  static async read(path: string, name: string, openTable: (path: string) => Table): Promise<LibraryFile> {
    const before = versionOf(path);
    const table = openTable(path);
    table.close();
    const damaged = (cause: string): UserError =>
      new UserError(
        `${name} cannot be used as a query library: ${cause}. Restore it from a backup, or move it away.`,
      );
    const lacking = LIBRARY_FIELDS.find(
      (wanted) =>
        !table.fields.some(
          (field) => field.label === wanted.name && field.type === wanted.type && field.length >= wanted.size,
        ),
    );
    if (lacking) throw damaged(`it has no field ${lacking.name} ${lacking.type}${lacking.size}`);

    const { DBFFile, DELETED } = await import('dbffile');
    const { file, records } = await withPathOnDisk(path, async (onDisk) => {
      const opened = await DBFFile.open(onDisk, {
        ...RAW_BYTES,
        readMode: 'loose',
        includeDeletedRecords: true,
      }).catch((error: unknown) => {
        throw errorCode(error)?.startsWith('ERR_') ? damaged('its header is damaged') : error;
      });
      return { file: opened, records: await opened.readRecords(table.recordCount) };
    });
    // Another user's save puts a new file in place, and dbffile opens the file anew for each step.
    if (versionOf(path) !== before) return LibraryFile.read(path, name, openTable);
    if (file.recordCount !== table.recordCount)
      throw damaged(`its header counts ${file.recordCount} rows, but it holds ${table.recordCount}`);
    return new LibraryFile(
      path,
      table,
      records.map((record, index) => rowFrom(record, index + 1, DELETED in record)),
    );
  }

  get codePageMark(): number {
    return this.layout.header.codePageMark;
  }

  /** Changes the bytes of the given fields of a row, and no others. */
  rewrite({ recno }: StoredRow, change: Partial<Row>): void {
    for (const [name, value] of Object.entries(change)) {
      const { offset, length } = this.layout.fields.find((field) => field.label === name)!;
      const text = typeof value === 'number' ? sortableDate(value) : value;
      writeBytesAt(this.path, this.positionOf(recno) + offset, Buffer.from(text.padEnd(length), 'latin1'));
    }
  }

  markDeleted({ recno }: StoredRow): void {
    writeBytesAt(this.path, this.positionOf(recno), Uint8Array.of(DELETE_MARK));
  }

  async append(rows: readonly Row[]): Promise<void> {
    await appendRecords(
      this.path,
      rows.map((row) => ({ ...row, QDLEDIT: utcDate(row.QDLEDIT) })),
    );
  }

  /** Removes all rows but `kept`, whose bytes stay as they are. */
  keepOnly(kept: readonly StoredRow[]): void {
    const bytes = readFileSync(this.path);
    const records = kept.map(({ recno }) =>
      bytes.subarray(this.positionOf(recno), this.positionOf(recno + 1)),
    );
    const count = Buffer.alloc(DBASE_III.count.size);
    count.writeUInt32LE(kept.length);
    truncateSync(this.path, this.positionOf(1));
    writeBytesAt(this.path, this.positionOf(1), Buffer.concat([...records, Uint8Array.of(END_OF_FILE)]));
    writeBytesAt(this.path, DBASE_III.count.at, count);
  }

  stampToday(): void {
    const { year, month, day } = calendarDate(dayOf(now()));
    writeBytesAt(this.path, DBASE_III.updatedAt.year, Uint8Array.of(year - 1900, month, day));
  }

  private positionOf(recno: number): number {
    return this.layout.header.headerLength + (recno - 1) * this.layout.header.recordLength;
  }
}
