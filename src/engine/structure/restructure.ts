// This file creates a table from a design, which is a list of fields, and changes a table to another design.
import { companionPath, realFileOf } from '../../base/files/find-file.ts';
import { removeFile } from '../../base/files/writable-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { findContainer } from '../../data/database-container.ts';
import { fieldProperties } from '../../data/field-properties.ts';
import type { Field, RecordBytes, Writing } from '../../data/field.ts';
import { buildHeader, isMemoDesign } from '../../data/structure/build-header.ts';
import { familyOf, type TableFamily } from '../../data/structure/families.ts';
import { checkDesign, designOf, keepsStorage, type FieldDesign } from '../../data/structure/field-design.ts';
import { writeNewTable } from '../../data/structure/new-table.ts';
import type { TableImage } from '../../data/structure/table-image.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord, copySpan, PLAIN_WRITING } from '../../data/writing/records.ts';
import { recordTexts } from '../changes/record-texts.ts';
import type { Connection } from '../connection.ts';
import { carryConstraints } from '../constraints/carry-constraints.ts';
import { fieldColumn } from '../rows/columns.ts';
import { recordScope, type RecordScope } from '../rows/record-scope.ts';
import { scan } from '../rows/scan.ts';
import type { WorkArea } from '../work-area.ts';
import { valueCarrier } from './carry-value.ts';
import { canMoveMemos } from './copy-records.ts';
import { PlannedMemos } from './planned-memos.ts';
import { renamer } from './renamer.ts';
import { rewrite, type Rewritten } from './rewrite.ts';

/** The values that one field loses in a change of structure. */
export interface Loss {
  readonly field: string;
  readonly isRemoved: boolean;
  count: number;
  /** The first few records that lose something, with their values before and after. */
  readonly samples: { readonly recno: number; readonly old: string; readonly fresh: string }[];
}

/** The result of a change of structure, with what it loses. */
export interface Restructured extends Rewritten {
  readonly losses: readonly Loss[];
  /** The fields whose minimum, maximum or default in a dBASE 7 header no longer fits them. */
  readonly lostProperties: readonly string[];
}

/** What a change of structure does besides carrying the fields over. `planned` is the table as it will be. */
export interface Additions {
  /** Gives a function that sees each new record before it is written. It may fill new fields, or refuse the record. */
  readonly completer?: (planned: Table, writing: Writing) => (record: RecordBytes) => void;
  /** Gives the text that the .rules file is to have, before its fields are renamed. The file must exist. */
  readonly editConstraints?: (text: string, planned: Table) => string;
}

type Carrier = (to: RecordBytes) => void;

const MOST_SAMPLES = 3;

/** Creates an empty table. Throws if the fields are not valid for this kind of table. */
export function createTable(
  connection: Connection,
  path: string,
  fields: readonly FieldDesign[],
  family: TableFamily,
  codePage: string,
  replaces = false,
): Job<number> {
  connection.access.checkNewTable(path);
  checkDesign(fields, family);
  const memo = fields.some(isMemoDesign) ? family.memo : undefined;
  return writeNewTable({ path, header: buildHeader(fields, family, codePage), memo, codePage, replaces });
}

/** Returns the reason why a table's fields cannot be changed here, if there is one. */
export function whyNotRestructured({ header, path, codePage }: Table): string | undefined {
  if (header.dialect.layout.name === 'dBASE II')
    return 'The fields of a dBASE II table cannot be changed here.';
  const container = codePage.decode(header.containerPath, 0, header.containerPath.length);
  if (container === '' || !findContainer(path, container)) return undefined;
  return `The database ${container} lists this table's fields. Change them in Visual FoxPro.`;
}

/** Builds the new records from the old, and counts the values that are lost. */
class RecordConversion {
  readonly losses: Loss[] = [];
  private readonly scope: RecordScope;

  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
    private readonly planned: Table,
    private readonly image: TableImage,
  ) {
    this.scope = recordScope(table);
  }

  *run(design: readonly FieldDesign[], onRecord: Carrier): Job {
    const { table, planned, image } = this;
    const { cursor } = this.scope;
    const removed = table.fields.filter((field) => !design.some(({ source }) => source === field));
    const carriers = [
      ...design.flatMap((field, index) => this.carriersOf(field, planned.fields[index]!)),
      ...removed.map((field) => this.remover(field)),
    ];
    const blank = blankRecord(planned.header, planned.fields);
    const record = { bytes: Buffer.from(blank), at: 0, recno: 0 };
    const visit = (): void => {
      blank.copy(record.bytes);
      record.bytes[0] = cursor.bytes[cursor.at]!;
      record.recno = cursor.recno;
      for (const carry of carriers) carry(record);
      onRecord(record);
      image.add(record);
    };
    yield* scan({ cursor, hidesDeleted: false, visit });
  }

  private carriersOf(design: FieldDesign, target: Field): Carrier[] {
    const { source } = design;
    const counter =
      target.counter && !keepsStorage(design) ? [this.counter(target, source !== undefined)] : [];
    if (!source) return counter;
    const { cursor, current } = this.scope;
    const hasBits = (field: Field): boolean => field.isNull !== undefined || field.kind.isVarying === true;
    if (keepsStorage(design) && !hasBits(source) && !hasBits(target)) {
      if (source.kind.isMemo) return [(to) => this.image.copyMemo(this.table, source, cursor, target, to)];
      return [(to) => copySpan(source, cursor, target, to)];
    }
    const carry = valueCarrier(current, source, target, this.connection.settings, this.image.addMemo);
    const note = this.lossCounter(source, target);
    return [(to) => carry(to) || note(to), ...counter];
  }

  /**
   * Fills a new auto-increment field. It numbers the records or, if it takes over values, goes on from the
   * highest.
   */
  private counter({ counter, write, reader }: Field, hasValues: boolean): Carrier {
    return (to) => {
      if (!hasValues) write(to, to.recno, PLAIN_WRITING);
      const next = BigInt(Number(reader.value(to)) + 1);
      if (next > this.image.counterValue(counter!)) this.image.setCounter(counter!, next);
    };
  }

  private remover(source: Field): Carrier {
    const { cell } = fieldColumn(this.scope.current, source);
    const note = this.lossCounter(source, undefined);
    return (to) => cell() && note(to);
  }

  private lossCounter(source: Field, target: Field | undefined): Carrier {
    const loss: Loss = { field: source.label, isRemoved: !target, count: 0, samples: [] };
    const [oldText, freshText] = [this.table, this.planned].map((table) =>
      recordTexts(table, this.connection.settings),
    );
    return (to) => {
      if (loss.count++ === 0) this.losses.push(loss);
      if (loss.samples.length >= MOST_SAMPLES) return;
      const fresh = target && !target.kind.isMemo ? freshText!(to, target) : '';
      loss.samples.push({ recno: to.recno, old: oldText!(this.scope.cursor, source), fresh });
    };
  }
}

/** Returns the total number of values that are lost. */
export function lossCount(losses: readonly Loss[]): number {
  return losses.reduce((sum, { count }) => sum + count, 0);
}

/**
 * Changes a table's fields to a new design. `agreed` is how many values the user has agreed to lose. Without
 * it this is only a trial, which finds that number out.
 */
export function* restructure(
  connection: Connection,
  { table }: WorkArea,
  design: readonly FieldDesign[],
  agreed?: number,
  { completer, editConstraints }: Additions = {},
): Job<Restructured> {
  const reason = whyNotRestructured(table);
  if (reason) throw new UserError(reason);
  const family = familyOf(table);
  checkDesign(design, family, designOf(table));
  const [hadMemo, hasMemo] = [designOf(table), design].map((fields) => fields.some(isMemoDesign));
  const firstMemos = {
    layout: family.memo,
    path: companionPath(realFileOf(table.path), family.memo.extension),
  };
  let losses: readonly Loss[] = [];
  const outcome = yield* rewrite(connection, table, agreed === undefined, (old, writer) => {
    const header = buildHeader(design, family, old, hadMemo);
    const memos = new PlannedMemos(table);
    const planned = memos.tableWith(header);
    const redesign = { planned, rename: renamer(table, design) };
    carryConstraints(connection.access, writer.transaction, table, redesign, editConstraints);
    function* fill(image: TableImage, onRecord: Carrier): Job {
      const conversion = new RecordConversion(connection, table, planned, image);
      const complete = completer?.(planned, { ...PLAIN_WRITING, addMemo: image.addMemo });
      memos.watch(image);
      yield* conversion.run(design, (record) => {
        complete?.(record);
        onRecord(record);
        memos.forget();
      });
      losses = conversion.losses;
      if (lossCount(losses) > (agreed ?? Infinity))
        throw new UserError(
          'Someone else has changed the table, and more would now be lost. Nothing was changed; save again.',
        );
    }
    return { header, memos: hasMemo! && (hadMemo ? canMoveMemos(table) : firstMemos), fill, redesign };
  });
  // The memo file is no longer used, and the backup has a copy. Left here, it would stand in the way of the
  // next memo field.
  if (outcome.backup && !hasMemo && canMoveMemos(table)) removeFile(table.memoFile!.file.path);
  const lostProperties = fieldProperties(table.header)
    .filter(({ kind }) => kind !== 'required')
    .flatMap(({ field }) =>
      design.filter((one) => one.source && one.source === table.fields[field] && !keepsStorage(one)),
    );
  return { ...outcome, losses, lostProperties: [...new Set(lostProperties.map(({ name }) => name))] };
}
