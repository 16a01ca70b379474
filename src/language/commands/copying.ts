// COPY TO and APPEND FROM move records to and from other tables and text files.
import { basename } from 'node:path';
import type { Job } from '../../base/job.ts';
import { attempt, PlacedError, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { bytesToCopy } from '../../data/field-bytes.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { BLANK, fullName, type Field, type RecordBytes, type Storable } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord, PLAIN_WRITING } from '../../data/writing/records.ts';
import { assign } from '../../engine/changes/assignment.ts';
import { makeChange } from '../../engine/changes/change.ts';
import type { TableChange } from '../../engine/changes/table-change.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import { eachRow, type FileWriter } from '../../exchange/export/export-format.ts';
import { exportRows } from '../../exchange/export/export-rows.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { writeSdf } from '../../exchange/export/sdf.ts';
import { sdfWidth } from '../../exchange/sdf-layout.ts';
import { SAMPLE_ROWS } from '../../exchange/sources/grid.ts';
import { mayBeRecord } from '../../exchange/sources/heading-ambiguity.ts';
import { isSpacing, sdfCells, textLinesOf } from '../../exchange/sources/sdf.ts';
import { encodingOf } from '../../exchange/sources/text-pieces.ts';
import { conversionOf } from '../../query/match-overload.ts';
import type { Rules } from '../../query/rules.ts';
import { mayOverwrite, outputPath } from '../clauses/destination.ts';
import { fieldsOfClause, readFieldList } from '../clauses/field-list.ts';
import {
  delimitedCells,
  delimitedText,
  TEXT_LAYOUT,
  valueOfText,
  type Delimiters,
} from '../clauses/text-layout.ts';
import { eachRecord, RANGE, recordsIn, type Range } from '../clauses/walker.ts';
import { commandTable } from '../command.ts';
import type { Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, NAMED, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { asJob, awaited } from '../steps.ts';
import { fieldDatum, storableFor, storedValue } from '../tables/field-values.ts';
import { isTrue, printedText } from '../values/datum.ts';
import { copyRelated, fieldsAcrossAreas } from './joining.ts';
import { copyRecords, describeStructure } from './new-tables.ts';
import { listedForCopy } from './views.ts';

/** Makes the writer of COPY TO ... DELIMITED, which leaves out memos and writes in the table's code page. */
function delimitedWriter(fields: readonly Field[], delimiters: Delimiters): FileWriter {
  const plain = fields.filter(({ kind }) => !kind.isMemo && !kind.isBinary);
  return ({ selection }, output) => {
    const { cursor } = selection.row;
    return eachRow({ selection, columns: [] }, () => {
      const cells = plain.map((field) => delimitedText(fieldDatum(field, cursor), delimiters));
      output.add(encodedText(`${cells.join(delimiters.separator)}\r\n`, cursor.table.codePage));
    });
  };
}

function readCopy(reader: Reader, machine: Machine): Statement {
  const isExtended = /\bSTRU\w*\s+EXTE\w*$/i.test(reader.ahead);
  const clauses = {
    ...RANGE,
    ...TEXT_LAYOUT,
    TO: NAMED,
    FIELDS: readFieldList,
    STRUCTURE: FLAG,
    EXTENDED: FLAG,
  };
  const { TO, FIELDS: named, SDF, DELIMITED, CSV, XLS, XL5, STRUCTURE, ...range } = reader.clauses(clauses);
  if (!TO) throw reader.missing('TO and a file');
  return function* () {
    const { workspace, areas } = machine;
    const name = yield* TO();
    const isExport = CSV ?? XLS ?? XL5 ?? (!SDF && !DELIMITED && /\.(csv|xlsx|jsonl?|html|sql)$/i.test(name));
    const isOfRecords = !isExport && !SDF && !DELIMITED && !STRUCTURE;
    const related = isOfRecords && fieldsAcrossAreas(machine, named);
    if (related) return yield* copyRelated(machine, name, related, range);
    const FIELDS = named ?? listedForCopy(machine);
    if (isExtended) return yield* describeStructure(machine, name, FIELDS);
    const among = STRUCTURE ? new Uint32Array() : yield* recordsIn(machine, range);
    if (!isExport && !SDF && !DELIMITED) return yield* copyRecords(machine, name, FIELDS, among);
    const path =
      (XLS ?? XL5)
        ? outputPath(machine, name.replace(/\.xls$/i, ''), '.xlsx')
        : outputPath(machine, name, CSV ? '.csv' : '.txt');
    if (!(yield* mayOverwrite(machine, path))) return;
    const selection = execute(workspace, rowsOf(areas.here.area, { among }));
    const fields = fieldsOfClause(FIELDS, areas.here.table);
    const columns = fields.map((field) => fieldColumn(selection.row.current, field));
    const write = DELIMITED ? delimitedWriter(fields, DELIMITED) : writeSdf;
    const rows = { selection, columns, title: '', warn: workspace.onWarning };
    const count = yield* isExport
      ? yield* awaited(() => exportRows(workspace, selection, columns, path, { overwrite: true }))
      : writeWholeFile(workspace.access, path, true, (output) => write(rows, output));
    machine.tally(count, 'copied');
  };
}

/** Gives the value of a source field for the target field of the same name. Different types are converted through text. */
function carried(source: Field, record: RecordBytes, target: Field, table: Table, rules: Rules): Storable {
  const stored = storedValue(source, record);
  if (stored === null || stored === BLANK) return stored === null && target.isNull ? null : BLANK;
  const value = fieldDatum(source, record)!;
  const wanted = target.kind.valueType;
  if (value.type === wanted || conversionOf(value.type, wanted)) return storableFor(table, target, value);
  return valueOfText(
    value.type === 'L' ? (value.value ? 'T' : 'F') : printedText(value, rules).trim(),
    target,
    table,
    rules,
  );
}

type Filler = (part: TableChange) => Job<number>;

/**
 * Appends another table's records. As in Clipper, FOR is tested on the source record, so it can name fields that
 * are not copied.
 */
function fromTable(machine: Machine, source: Pointer, fields: readonly Field[], range: Range): Filler {
  const { areas, settings } = machine;
  const pairs = fields.flatMap((field) => {
    const from = source.table.fieldNamed(fullName(field)) ?? source.table.fieldNamed(field.name);
    return from && !field.counter ? { from, field } : [];
  });
  return function* (part) {
    const assignments = pairs.map(({ from, field }) => ({
      field,
      value: () =>
        bytesToCopy(from, source.locate(), field, source.table.codePage === part.table.codePage) ??
        carried(from, source.locate(), field, part.table, settings),
    }));
    const visit = (): void =>
      void part.append((record) => {
        part.assign(record, assignments);
        if (source.locate().isDeleted) record.bytes[record.at] = DELETE_MARK;
      });
    const { current } = areas;
    areas.current = source;
    try {
      source.goToEdge(1);
      return yield* asJob(eachRecord(machine, range, visit));
    } finally {
      areas.current = current;
    }
  };
}

/** Appends a text file's lines. FOR is tested on each record as it would be added. */
function fromText(
  machine: Machine,
  path: string,
  fields: readonly Field[],
  delimiters: Delimiters | undefined,
  skipped: number,
  condition: Formula | undefined,
): Filler {
  const pointer = machine.areas.here;
  const { table } = pointer;
  const plain = fields.filter((field) => sdfWidth(field) !== undefined);
  const cellsOf = (line: string): string[] =>
    delimiters
      ? delimitedCells(line, delimiters)
      : sdfCells(encodedText(line, table.codePage), plain, table.codePage);
  const recordWidth = delimiters ? undefined : plain.reduce((sum, field) => sum + sdfWidth(field)!, 0);
  return function* (part) {
    let count = 0;
    const firstLines: string[][] = [];
    const add = (line: string): void => {
      const cells = cellsOf(line);
      const assignments = plain.flatMap((field, index) =>
        field.counter
          ? []
          : { field, value: () => valueOfText(cells[index] ?? '', field, table, machine.settings) },
      );
      const trial = {
        bytes: blankRecord(table.header, table.fields),
        at: 0,
        recno: table.recordCount + count + 1,
      };
      if (condition) assign(table, trial, assignments, PLAIN_WRITING);
      if (condition && !pointer.whileOn(trial, () => isTrue(condition.now()))) return;
      part.append((record) => part.assign(record, assignments));
      count++;
    };
    const file = { path, open: () => machine.folders.files.open(path) };
    const encoding = yield* encodingOf(file, undefined, new Set(), table.codePage.name);
    yield* textLinesOf(file, encoding, (text, number) => {
      const line = text.replace(/\cZ$/, '');
      if (skipped > 0 && number <= SAMPLE_ROWS) firstLines.push(cellsOf(line));
      const failure = number > skipped && !isSpacing(line, recordWidth) && attempt(() => add(line));
      if (failure instanceof UserError)
        throw new PlacedError(`${basename(path)}, line ${grouped(number)}: ${failure.message}`, failure.kind);
    });
    if (mayBeRecord(firstLines, table))
      machine.workspace.onWarning(
        `Line 1 of ${basename(path)} looks like a record, but TYPE CSV leaves it out as the headings. DELIMITED adds every line.`,
      );
    return count;
  };
}

function readAppendFrom(reader: Reader, machine: Machine): Statement {
  const file = reader.named();
  const {
    FIELDS,
    SDF,
    CSV,
    DELIMITED = CSV && { separator: ',', quote: '"' },
    ...range
  } = reader.clauses({ ...RANGE, ...TEXT_LAYOUT, FIELDS: readFieldList });
  return function* () {
    const { workspace, areas, folders } = machine;
    const pointer = areas.here;
    const isText = SDF ?? DELIMITED;
    const path = folders.existing(
      yield* file(),
      isText ? [CSV ? '.csv' : '.txt'] : ['.dbf'],
      isText ? 'file' : 'table',
    );
    const fields = fieldsOfClause(FIELDS, pointer.table);
    pointer.checkWritable();
    areas.commit();
    const source = isText ? undefined : areas.add(workspace.openApart(path, aliasOfFile(path)), 0);
    try {
      const fill = source
        ? fromTable(machine, source, fields, range)
        : fromText(machine, path, fields, DELIMITED, CSV ? 1 : 0, range.FOR);
      const count = yield* makeChange(workspace, { title: `append from ${basename(path)}` }, (change) =>
        fill(change.of(pointer.table)),
      );
      pointer.refresh(true);
      if (count > 0) pointer.goTo(pointer.recordCount);
      machine.tally(count, 'added');
    } finally {
      if (source) areas.close(source);
    }
  };
}

/** The commands that copy records to and from other files. */
export const COPYING = commandTable({
  COPY: {
    usage: 'TO file [FIELDS field, ...] [rows] [SDF | DELIMITED [WITH ...] | CSV | XLS]',
    help: 'Copies records to a new table, or to a file of another kind',
    example: ['COPY TO b FIELDS ITEM, QTY FOR BIN = "B" DELIMITED; TYPE b.txt', '"Fins",10'],
    read: readCopy,
  },
  EXPORT: {
    usage: 'TO file [FIELDS field, ...] [rows] [TYPE] XLS',
    help: 'Copies records to a spreadsheet, which is written as .xlsx',
    example: ['EXPORT TO b TYPE XLS; ? FILE("b.xlsx")', '.T.'],
    read(reader, machine) {
      if (!/\sXL[S5]\b/i.test(reader.ahead))
        throw reader.fault('EXPORT is supported only with TYPE XLS. Use COPY TO.', 'unsupported');
      return readCopy(reader, machine);
    },
  },
  'APPEND FROM': {
    usage: 'file [FIELDS field, ...] [FOR condition] [SDF | DELIMITED [WITH ...] | CSV]',
    help: "Adds another table's records, or a text file's lines: all of them or none",
    example: ['APPEND FROM bins FOR PLACE = "Back"; ? RECNO(), BIN', '4 B'],
    read: readAppendFrom,
  },
});
