// The commands that make a table from another: COPY, SORT and TOTAL.
import { basename } from 'node:path';
import type { Decimal } from '../../base/decimal.ts';
import { findCompanion, isFile } from '../../base/files/find-file.ts';
import { stepless, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, Storable } from '../../data/field.ts';
import { structuralIndexesOf } from '../../data/indexes/index-file.ts';
import { guardShapes } from '../../data/shapefile.ts';
import { designOfField, type FieldDesign } from '../../data/structure/field-design.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { visitRecords } from '../../engine/rows/scan.ts';
import { copyTable } from '../../engine/structure/copy-records.ts';
import { writeRows, type AddRow } from '../../engine/structure/write-rows.ts';
import { ExactSums } from '../../engine/totals/exact-sum.ts';
import { refuseBusyFile } from '../../exchange/export/target.ts';
import { callTree } from '../../query/syntax/build-tree.ts';
import { parse } from '../../query/syntax/parser.ts';
import { PRECEDENCE } from '../../query/syntax/tree.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { mayOverwrite } from '../clauses/destination.ts';
import { fieldsOfClause, readFieldList, type FieldList } from '../clauses/field-list.ts';
import { eachRecord, RANGE, recordsIn, type Range } from '../clauses/walker.ts';
import { commandTable } from '../command.ts';
import type { Formula } from '../expressions/formula.ts';
import { withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { storedValue } from '../tables/field-values.ts';

/** `work` writes the table, once the user has agreed to lose one that is there. */
export function* replacingTable(
  machine: Machine,
  name: string,
  work: (path: string, replaces: boolean) => Steps,
): Steps {
  const { folders, workspace, areas } = machine;
  const path = folders.pathToChange(withExtension(name, '.dbf'));
  workspace.access.checkNewTable(path);
  guardShapes('replace', path);
  areas.commit();
  const exists = isFile(path);
  if (exists) refuseBusyFile(workspace, path);
  if (exists && findCompanion(path, '.rules'))
    throw new UserError(
      `${basename(path)} exists already, and has rules. Choose another name, or ZAP it and APPEND FROM.`,
      'fileExists',
    );
  if (!(yield* mayOverwrite(machine, path))) return;
  yield* work(path, exists);
  // The old table's index would be taken for the new one's.
  if (exists) for (const index of structuralIndexesOf(path)) folders.files.remove(index);
}

/** Writes a table of the selected one's kind with these fields, and tells how many records were `verb`. */
export function writingTable(
  machine: Machine,
  name: string,
  designs: readonly FieldDesign[],
  fill: (add: AddRow) => Job,
  verb?: string,
): Steps {
  const { table } = machine.areas.here;
  return replacingTable(machine, name, function* (path, replaces) {
    const count = yield* writeRows(table, { path, replaces }, designs, fill);
    if (verb) machine.tally(count, verb);
  });
}

/** Copies these records of the selected table to a new one, with the listed fields or with all. */
export function* copyRecords(
  machine: Machine,
  name: string,
  list: FieldList | undefined,
  recnos: Uint32Array,
  keepsMarks = true,
): Steps {
  const { workspace, areas } = machine;
  const { table, area } = areas.here;
  if (list || !keepsMarks) {
    const [fields, cursor] = [fieldsOfClause(list, table), new Cursor(table)];
    const valuesNow = (): Storable[] => fields.map((field) => storedValue(field, cursor));
    const fill = (add: AddRow): Job =>
      visitRecords(cursor, recnos, () => add(valuesNow(), keepsMarks && cursor.isDeleted));
    return yield* writingTable(machine, name, fields.map(designOfField), fill, 'copied');
  }
  yield* replacingTable(machine, name, function* (path, replaces) {
    const rows = execute(workspace, rowsOf(area, { among: recnos }));
    const count = yield* copyTable(workspace, table, path, rows, replaces);
    machine.tally(count, 'copied');
  });
}

/** The fields of the table that COPY STRUCTURE EXTENDED writes, and that CREATE FROM reads. */
export const EXTENDED: readonly FieldDesign[] = [
  { name: 'FIELD_NAME', type: 'C', length: 10, decimals: 0, isNullable: false },
  { name: 'FIELD_TYPE', type: 'C', length: 1, decimals: 0, isNullable: false },
  { name: 'FIELD_LEN', type: 'N', length: 3, decimals: 0, isNullable: false },
  { name: 'FIELD_DEC', type: 'N', length: 3, decimals: 0, isNullable: false },
];

function readCopyStructure(reader: Reader, machine: Machine): Statement {
  const {
    TO,
    FIELDS,
    EXTENDED: isExtended,
  } = reader.clauses({ TO: NAMED, FIELDS: readFieldList, EXTENDED: FLAG });
  if (!TO) throw reader.missing('TO and a table');
  return function* () {
    yield* isExtended
      ? describeStructure(machine, yield* TO(), FIELDS)
      : copyRecords(machine, yield* TO(), FIELDS, new Uint32Array());
  };
}

/** Clipper keeps the high byte of a long text's length among the decimals. */
export function* describeStructure(machine: Machine, name: string, list: FieldList | undefined): Steps {
  const { table } = machine.areas.here;
  const fill = (add: AddRow): Job =>
    stepless(() => {
      for (const { label, type, length, decimals } of fieldsOfClause(list, table))
        add([
          label.slice(0, 10),
          type,
          length > 999 ? length % 256 : length,
          length > 999 ? length >> 8 : decimals,
        ]);
    });
  yield* writingTable(machine, name, EXTENDED, fill);
}

interface SortKey {
  readonly formula: Formula;
  readonly flags: string;
}

function readSortKey(reader: Reader): SortKey {
  const formula = reader.formula(PRECEDENCE['*']);
  return { formula, flags: reader.match(/^(\/\s*[ADC]+\b\s*)*/i)!.toUpperCase() };
}

/** Sorts records by SORT's keys. /C ignores letter case, and /A and /D override the command's own direction. */
function sortedBy(
  { workspace, areas }: Machine,
  keys: readonly SortKey[],
  among: Uint32Array,
  isDescending: boolean,
): Job<Uint32Array> {
  const orderKeys = keys.map(({ formula, flags }) => ({
    text: formula.text,
    tree:
      flags.includes('C') && formula.now()?.type === 'C'
        ? callTree('UPPER', parse(formula.text))
        : parse(formula.text),
    isDescending: flags.includes('D') || (isDescending && !flags.includes('A')),
  }));
  return execute(workspace, rowsOf(areas.here.area, { among, order: { keys: orderKeys } })).recnos();
}

function readSort(reader: Reader, machine: Machine): Statement {
  const { TO, ON, FIELDS, DESCENDING, ...range } = reader.clauses({
    ...RANGE,
    TO: NAMED,
    ON: () => reader.list(readSortKey),
    FIELDS: readFieldList,
    ASCENDING: FLAG,
    DESCENDING: FLAG,
  });
  if (!TO || !ON) throw reader.missing(TO ? 'ON and a field' : 'TO and a table');
  return function* () {
    const name = yield* TO();
    const recnos = yield* sortedBy(machine, ON, yield* recordsIn(machine, range), Boolean(DESCENDING));
    // Clipper's SORT takes the deletion marks off the records that it copies.
    yield* copyRecords(machine, name, FIELDS, recnos, !machine.dialect.isClipper);
  };
}

/** One record for each run of equal keys: the run's first, with the totals in it. */
function* totalRows(
  machine: Machine,
  range: Range,
  key: Formula,
  fields: readonly Field[],
  summed: readonly Field[],
  add: AddRow,
): Steps {
  const pointer = machine.areas.here;
  let group:
    { readonly key: unknown; readonly values: Storable[]; readonly sums: Map<Field, ExactSums> } | undefined;
  const finishGroup = (): void =>
    group && add(fields.map((field, index) => group!.sums.get(field)?.total(0) ?? group!.values[index]!));
  yield* eachRecord(machine, range, () => {
    const value = key.now()?.value;
    const record = pointer.locate();
    if (!group || group.key !== value) {
      finishGroup();
      group = {
        key: value,
        values: fields.map((field) => storedValue(field, record)),
        sums: new Map(summed.map((field) => [field, new ExactSums(field.decimals)])),
      };
    }
    for (const [{ reader }, sum] of group.sums) {
      if (reader.exact) sum.addDecimal(0, reader.exact(record));
      else sum.add(0, Number(reader.value(record)));
    }
  });
  finishGroup();
}

function readTotal(reader: Reader, machine: Machine): Statement {
  const { TO, ON, FIELDS, ...range } = reader.clauses({
    ...RANGE,
    TO: NAMED,
    ON: FORMULA,
    FIELDS: readFieldList,
  });
  if (!TO || !ON) throw reader.missing(TO ? 'ON and a key' : 'TO and a table');
  return function* () {
    const { table } = machine.areas.here;
    const fields = table.fields.filter(({ kind }) => !kind.isMemo);
    const summed = fieldsOfClause(FIELDS, table).filter(({ kind }) => kind.valueType === 'N');
    // A total needs more digits than its parts, and FoxPro would write asterisks in its place.
    const rows: Storable[][] = [];
    yield* totalRows(machine, range, ON, fields, summed, (values) => void rows.push([...values]));
    const designs = fields.map((field, index) => {
      const digits = (most: number, row: Storable[]): number =>
        Math.max(most, fixedText(row[index] as Decimal, field.decimals).length);
      return {
        ...designOfField(field),
        length:
          summed.includes(field) && 'NF'.includes(field.type)
            ? rows.reduce(digits, field.length)
            : field.length,
      };
    });
    const fill = (add: AddRow): Job => stepless(() => rows.forEach((row) => add(row)));
    yield* writingTable(machine, yield* TO(), designs, fill, 'made');
  };
}

/** The commands that make a table from another. */
export const NEW_TABLES = commandTable({
  'COPY STRUCTURE': {
    usage: 'TO table [FIELDS field, ...] [EXTENDED]',
    help: 'Makes an empty table like this one, or with EXTENDED a list of its fields',
    example: ['COPY STRUCTURE TO t FIELDS ITEM, QTY; USE t; ? FCOUNT(), RECCOUNT()', '2 0'],
    read: readCopyStructure,
  },
  SORT: {
    usage: 'TO table ON field [/A | /D] [/C], ... [FIELDS field, ...] [rows]',
    help: 'Copies records to a new table, in order',
    example: ['SORT TO t ON BIN, QTY /D; USE t; LIST OFF ITEM', 'ITEM Tank Mask Fins'],
    read: readSort,
  },
  TOTAL: {
    usage: 'ON key TO table [FIELDS field, ...] [rows]',
    help: 'Makes a table with the totals of each run of equal keys',
    example: ['INDEX ON BIN TAG BIN; TOTAL ON BIN TO t; USE t; LIST OFF BIN, QTY', 'BIN QTY A 5 B 10'],
    read: readTotal,
  },
});
