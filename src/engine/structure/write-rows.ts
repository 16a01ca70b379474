import type { Job } from '../../base/job.ts';
import type { CodePageChoice } from '../../data/code-pages/choice.ts';
import type { Storable } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import { buildHeader, isMemoDesign } from '../../data/structure/build-header.ts';
import { familyOf, type TableFamily } from '../../data/structure/families.ts';
import { checkDesign, designOf, type FieldDesign } from '../../data/structure/field-design.ts';
import { writeNewTable, type NewTable } from '../../data/structure/new-table.ts';
import { Table } from '../../data/table.ts';
import { blankRecord, PLAIN_WRITING } from '../../data/writing/records.ts';

/** Adds one record to a table that is being written, given a value for each field. */
export type AddRow = (values: readonly Storable[], isDeleted?: boolean) => void;

/**
 * Writes a new table with the given fields, in the dialect and code page of `like`. Returns the number of
 * records.
 */
export function writeRows(
  like: Table,
  target: Pick<NewTable, 'path' | 'replaces'>,
  designs: readonly FieldDesign[],
  fill: (add: AddRow) => Job,
): Job<number> {
  const family = familyOf(like);
  // An auto-increment field is copied as a plain integer, which keeps its numbers and counts no further.
  const fields = designs.map((design) => ({
    ...design,
    source: undefined,
    type: design.type === '+' ? 'I' : design.type,
  }));
  checkDesign(fields, family, designOf(like));
  return writeFields(target, fields, family, like.encoding, fill);
}

/** Writes a new table of a family, with fields that have been checked. Returns the number of records. */
export function writeFields(
  target: Pick<NewTable, 'path' | 'replaces'>,
  fields: readonly FieldDesign[],
  family: TableFamily,
  encoding: CodePageChoice,
  fill: (add: AddRow) => Job,
): Job<number> {
  const header = buildHeader(fields, family, encoding.page.name);
  const planned = new Table({ header, encoding, longNames: [], onWarning: () => undefined, isPlanned: true });
  const blank = blankRecord(header, planned.fields);
  const table = {
    ...target,
    header,
    memo: fields.some(isMemoDesign) ? family.memo : undefined,
    codePage: encoding.page.name,
  };
  return writeNewTable(table, (image) => {
    const writing = { ...PLAIN_WRITING, addMemo: image.addMemo };
    const record = { bytes: Buffer.from(blank), at: 0, recno: 0 };
    return fill((values, isDeleted) => {
      blank.copy(record.bytes);
      if (isDeleted) record.bytes[0] = DELETE_MARK;
      for (const [index, { write }] of planned.fields.entries())
        write(record, values[index] as Storable, writing);
      image.add(record);
    });
  });
}
