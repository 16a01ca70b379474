// This file takes the rows of FoxPro's SELECT to a cursor, a table, an array, a listing or the browse window.
import { stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { FAMILIES, familyOf, type TableFamily } from '../../data/structure/families.ts';
import { excessOf, offerOf, type FieldDesign } from '../../data/structure/field-design.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { scan } from '../../engine/rows/scan.ts';
import type { Destination } from '../../query/sql/query.ts';
import { sentTo } from '../clauses/destination.ts';
import { withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import { areaOfTable } from '../sql/program-session.ts';
import { layoutOf, writeResult, type StoredRows } from '../sql/result-fields.ts';
import { openSqlCursor, withShortNames } from '../sql/sql-cursors.ts';
import { awaited, type Steps } from '../steps.ts';
import { fieldDatum } from '../tables/field-values.ts';
import type { Datum } from '../values/datum.ts';
import { ELEMENT_LIMIT } from '../values/list.ts';
import { listRecords } from './listing.ts';
import { replacingTable } from './new-tables.ts';
import { listNamed } from './scatter.ts';

function* intoCursor(machine: Machine, rows: StoredRows, name: string, isWritable = false): Steps<Pointer> {
  const layout = yield* layoutOf(rows);
  const pointer = yield* openSqlCursor(machine, name, layout.fields, (path, fields) =>
    writeResult(rows, { path }, { ...layout, fields }),
  );
  pointer.isReadOnly = !isWritable;
  return pointer;
}

/** Gives the fields as a family stores them, or undefined if it cannot. */
function fieldsIn(family: TableFamily, fields: readonly FieldDesign[]): FieldDesign[] | undefined {
  const memo = family.types.find(({ type }) => type === 'M')!;
  const own = fields.map((field) => (field.type === 'M' ? { ...field, length: memo.length } : field));
  const fits = (field: FieldDesign): boolean =>
    offerOf(family, field) !== undefined && (family.takesNull ?? !field.isNullable);
  return own.every(fits) && !excessOf(own, family) ? own : undefined;
}

/** The new table is of the kind that the rows came from where that can hold them, so that its old program can read it. */
function* intoTable(machine: Machine, rows: StoredRows, name: string): Steps {
  const { areas, folders, workspace } = machine;
  const target = folders.pathOf(withExtension(name, '.dbf'));
  workspace.access.checkNewTable(target);
  const layout = yield* layoutOf(rows);
  const short = withShortNames(layout.fields);
  const like = rows.sources[0] && familyOf(rows.sources[0]);
  const older = like && fieldsIn(like, short);
  const open = areaOfTable(machine, target);
  if (open && rows.sources.includes(open.table))
    throw new UserError(
      `The query reads ${open.table.fileName}, so it cannot write over it. Choose another name.`,
    );
  if (!open && workspace.areaNamed(aliasOfFile(target)))
    throw new UserError(
      `The alias ${aliasOfFile(target)} is in use. Close that table, or choose another name.`,
      'aliasInUse',
    );
  if (open) areas.close(open);
  yield* replacingTable(machine, name, function* (path, replaces) {
    yield* writeResult(
      rows,
      { path, replaces },
      { ...layout, fields: older ?? short },
      older ? like : FAMILIES.vfp,
    );
    const number = open?.number ?? areas.numberForNewTable;
    areas.add(workspace.open(path), number).goToEdge(1);
    areas.select(number);
  });
}

/** With no rows, the array is neither made nor changed. */
function* intoArray(machine: Machine, { table }: StoredRows, name: string): Steps {
  const { fields, recordCount } = table;
  if (recordCount === 0) return;
  if (recordCount * fields.length > ELEMENT_LIMIT)
    throw new UserError(
      `An array holds ${grouped(ELEMENT_LIMIT)} elements at most. Send these rows INTO CURSOR.`,
    );
  const cursor = new Cursor(table);
  const items: Datum[] = [];
  const visit = (): void => fields.forEach((field) => items.push(fieldDatum(field, cursor)));
  yield* scan({ cursor, hidesDeleted: false, visit });
  listNamed(machine.calls, name.toUpperCase().replace(/^M(\.|->)/, ''), [recordCount, fields.length]).items =
    items;
}

/** Gives a name for a cursor that the user has not named. */
function spareAlias({ workspace }: Machine): string {
  let name = 'LISTING';
  while (workspace.areaNamed(name)) name += '_';
  return name;
}

/** Prints the rows as LIST does. */
function* listed(
  machine: Machine,
  rows: StoredRows,
  { kind, options }: Omit<Destination, 'name'>,
  file = '',
): Steps {
  const { areas, settings } = machine;
  const { selected } = areas;
  const pointer = yield* intoCursor(machine, rows, spareAlias(machine));
  const toFile = { file: () => stepless(() => file), isAdditive: options.includes('ADDITIVE') };
  const TO = kind === 'FILE' ? toFile : kind === 'PRINTER' ? 'printer' : undefined;
  machine.changeSettings({ ...settings, headings: settings.headings && !options.includes('PLAIN') });
  try {
    yield* sentTo(machine, { TO }, () => listRecords(machine, {}, undefined, false, 'all'));
  } finally {
    machine.changeSettings(settings);
    areas.close(pointer);
    areas.select(selected);
  }
}

/** As in FoxPro, the rows stay open as the cursor QUERY. Where there is no screen, they are printed. */
function* browsed(machine: Machine, rows: StoredRows): Steps {
  const screens = yield* awaited(() => machine.stage.screens('SELECT').catch(() => undefined));
  if (!screens) return yield* listed(machine, rows, { kind: 'SCREEN', options: [] });
  yield* intoCursor(machine, rows, 'QUERY');
  const forbids = { edit: true, append: true, delete: true };
  yield* machine.user.onScreens('SELECT', () =>
    screens.browse({ kind: 'browse', columns: undefined, condition: undefined, forbids }),
  );
}

/** Takes a query's rows to its destination. `name` is that of the cursor, the table, the array or the file. */
export function* deliver(
  machine: Machine,
  rows: StoredRows,
  destination: Destination | undefined,
  name: string,
): Steps {
  if (!destination) return yield* browsed(machine, rows);
  const { kind, options } = destination;
  if (kind === 'CURSOR') yield* intoCursor(machine, rows, name, options.includes('READWRITE'));
  else if (kind === 'TABLE') yield* intoTable(machine, rows, name);
  else if (kind === 'ARRAY') yield* intoArray(machine, rows, name);
  else yield* listed(machine, rows, destination, name);
}
