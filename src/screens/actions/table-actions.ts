import { basename } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { counted, grouped, listed } from '../../base/wording.ts';
import { FAMILIES, familyOf } from '../../data/structure/families.ts';
import { designOf, excessOf, type FieldDesign } from '../../data/structure/field-design.ts';
import type { Table } from '../../data/table.ts';
import { shownRowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { orderKey } from '../../engine/plans/order.ts';
import { copyTable, pack, packText, zap } from '../../engine/structure/copy-records.ts';
import {
  createTable,
  lossCount,
  restructure,
  whyNotRestructured,
  type Restructured,
} from '../../engine/structure/restructure.ts';
import { clipped } from '../../widgets/text-width.ts';
import { askNewTable } from '../choosers/ask-file-name.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseDialect } from '../choosers/choose-dialect.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { Design } from '../designer/design.ts';
import { showDesigner } from '../designer/designer-window.ts';
import { fileWord } from '../desk/command-history.ts';
import { needsColumn, needsWritableTable, needsWriting, type Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';
import { showTable } from './area-actions.ts';
import { editConstraints } from './edit-constraints.ts';

const NOBODY_ELSE = 'Nobody else may be using the table, here or through a Windows share.';

async function create(desk: Desk): Promise<void> {
  const path = await askNewTable(desk, 'Name of the new table');
  if (path !== undefined) await designNewTable(desk, path);
}

/** Asks for a dialect, and opens the designer on a new table at this path. */
export async function designNewTable(desk: Desk, path: string): Promise<void> {
  const dialect = await chooseDialect(desk);
  if (!dialect) return;
  const save = async (fields: readonly FieldDesign[]): Promise<boolean> => {
    await desk.session.wait(
      'Making the table',
      createTable(desk.workspace, path, fields, dialect.family, dialect.codePage),
    );
    await showTable(desk, path);
    desk.session.notify(`${basename(path)} is made. Record, Append adds its first record.`);
    return true;
  };
  await showDesigner(new Design(desk, basename(path), dialect.family, [], save));
}

function lossReport({ losses, lostProperties }: Restructured): string {
  const shown = (text: string): string => (text === '' ? 'blank' : `"${clipped(text, 24)}"`);
  const lines = losses.flatMap(({ field, isRemoved, count, samples }) => [
    `${field}: ${counted(count, 'value')} would be ${isRemoved ? 'removed with the field' : 'cut, rounded or made blank'}.`,
    ...samples.map(
      ({ recno, old, fresh }) =>
        `  Record ${grouped(recno)}: ${shown(old)}${isRemoved ? '' : ` becomes ${shown(fresh)}`}`,
    ),
  ]);
  const properties =
    lostProperties.length === 0
      ? []
      : [`${listed(lostProperties, 'and')} would lose the minimum, maximum and default in the header.`];
  return [...lines, ...properties].join('\n');
}

/**
 * Returns a warning if the new fields would lock other programs out. A plain table may grow to Clipper's limits, but
 * may belong to a program with narrower ones.
 */
function lockOutWarning(table: Table, fields: readonly FieldDesign[]): string {
  if (familyOf(table) !== FAMILIES.clipper) return '';
  const lockedOut = [FAMILIES.dbase3, FAMILIES.foxpro].filter(
    (family) => !excessOf(designOf(table), family) && excessOf(fields, family),
  );
  const widest = lockedOut.at(-1);
  if (!widest) return '';
  const titles = lockedOut.map(({ title }) => title);
  return `${listed(titles, 'and')} could no longer open the table, as ${excessOf(fields, widest)}. `;
}

async function saveDesign(desk: Desk, fields: readonly FieldDesign[]): Promise<boolean> {
  const { session, workspace, area } = desk;
  const trial = await session.wait('Trying the new fields', restructure(workspace, area, fields));
  const [report, lost] = [lossReport(trial), lossCount(trial.losses)];
  if (report !== '') await session.tell({ title: 'What would be lost', text: report });
  const outcome =
    lost > 0 ? `${counted(lost, 'value')} would be lost in whole or in part.` : 'No value would be lost.';
  const question = `${lockOutWarning(area.table, fields)}${outcome} A backup is kept. ${NOBODY_ELSE}`;
  if (!(await session.confirm(`Change the fields of ${area.alias}?`, question))) return false;
  const { backup } = await desk.changes.rearrange(
    'Rewriting the table',
    restructure(workspace, area, fields, lost),
  );
  session.notify(
    backup ? `The fields are changed. The backup is ${backup}.` : 'The fields are as they were.',
  );
  return true;
}

/** Opens the designer on the fields of the current table. */
export function redesignTable(desk: Desk): Promise<void> {
  const { table } = desk.area;
  const family = familyOf(table);
  const titled = family === FAMILIES.clipper ? { ...family, title: 'dBASE III or Clipper' } : family;
  return showDesigner(
    new Design(desk, table.fileName, titled, designOf(table), (fields) => saveDesign(desk, fields)),
  );
}

async function copyStructure(desk: Desk): Promise<void> {
  const path = await askNewTable(desk, `Name of the empty copy of ${desk.area.alias}`);
  if (path === undefined) return;
  await desk.session.wait('Making the table', copyTable(desk.workspace, desk.area.table, path));
  desk.commands.add(`COPY STRUCTURE TO ${fileWord(path, desk.folder)}`);
  desk.session.notify(`${basename(path)} is made, with no records. Areas, Open opens it.`);
}

async function sort(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const key = await chooseField(menuBuilder(desk), {
    title: 'Sort by',
    current: area.order.keys[0]?.text ?? desk.open.column?.column.expression.text,
  });
  const path = key === undefined ? undefined : await askNewTable(desk, 'Name of the sorted table');
  if (path === undefined) return;
  const keys = key === area.order.keys[0]?.text ? area.order.keys : [orderKey(key!)];
  const rows = execute(workspace, shownRowsOf(area, { keys }));
  const sortKeys = keys.map(
    ({ text, isDescending }) => `${/^[\w>-]+$/.test(text) ? text : `(${text})`}${isDescending ? ' /D' : ''}`,
  );
  const count = await session.wait('Sorting', copyTable(workspace, area.table, path, rows));
  desk.commands.add(`SORT TO ${fileWord(path, desk.folder)} ON ${sortKeys.join(', ')}`);
  session.notify(`${basename(path)} is made, with ${counted(count, 'record')}. Areas, Open opens it.`);
}

async function packTable(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const trial = await session.wait('Looking for deleted records', pack(workspace, area, true));
  if (trial.removed === 0 && trial.bytesSaved <= 0) return session.notify(packText(trial, true));
  const question = `${packText(trial, true)} Undo cannot take this back, but a backup is kept. ${NOBODY_ELSE}`;
  if (!(await session.confirm(`Pack ${area.alias}?`, question))) return;
  session.notify(packText(await desk.changes.rearrange('Packing', pack(workspace, area))));
  desk.commands.add('PACK');
}

async function zapTable(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const note = `This removes all ${counted(area.table.recordCount, 'record')}, whatever query is in use. A backup is kept. ${NOBODY_ELSE}`;
  const isMeant = await session.ask(
    { title: `Type ${area.alias} to empty the table`, help: note, note },
    (text) => {
      if (text.trim().toUpperCase() !== area.alias)
        throw new UserError(`Type ${area.alias} to go on, or press Esc to keep the records.`);
      return true;
    },
  );
  if (!isMeant) return;
  const { backup } = await desk.changes.rearrange('Emptying the table', zap(workspace, area));
  desk.commands.add('ZAP');
  session.notify(`${area.alias} is empty.${backup ? ` The backup is ${backup}.` : ''}`);
}

/** The Table menu makes, restructures, imports, exports and packs tables. */
export const TABLE_MENU: Menu<Desk> = {
  title: 'Table',
  help: 'Make, change, import, export, tidy and repair tables',
  whyNot: needsWritableTable,
  items: [
    { id: 'table.new', title: 'New', help: 'Design a new table', whyNot: needsWriting, run: create },
    {
      id: 'table.design',
      title: 'Design',
      help: "Add, remove, rename, move, retype or resize this table's fields",
      whyNot: (desk) => needsWritableTable(desk) ?? whyNotRestructured(desk.area.table),
      run: redesignTable,
    },
    {
      id: 'table.rules',
      title: 'Rules',
      help: 'Say what the records of this table must be like',
      run: editConstraints,
    },
    { id: 'table.copy', title: 'Copy', help: 'Copy the structure to a new, empty table', run: copyStructure },
    {
      id: 'table.sort',
      title: 'Sort',
      help: 'Copy these rows to a new table, in order',
      details: 'To sort from highest to lowest, or by several keys, order the rows so on screen first.',
      run: sort,
    },
    {
      id: 'table.import',
      title: 'Import',
      help: 'Bring in rows from a spreadsheet, a CSV file or another table',
      whyNot: needsWriting,
      run: async (desk) => (await import('./import-action.ts')).importFromFile(desk),
    },
    {
      id: 'table.export',
      title: 'Export',
      help: 'Write these rows to a file for another program',
      whyNot: (desk) => needsColumn(desk) ?? desk.workspace.access.whyNot('writeFiles'),
      run: async (desk) => (await import('./export-action.ts')).exportToFile(desk),
    },
    {
      id: 'table.pack',
      title: 'Pack',
      help: 'Remove deleted records and unused memos for good',
      run: packTable,
    },
    { id: 'table.zap', title: 'Zap', help: 'Remove every record for good', run: zapTable },
    {
      id: 'table.update',
      title: 'Update',
      help: 'Change and add records from a file, such as a new price list',
      details:
        'Rows are matched with records by a key. A preview comes first, and Record, Undo takes the update back.',
      run: async (desk) => (await import('./update-action.ts')).updateFromFile(desk),
    },
    {
      id: 'table.repair',
      title: 'Fix',
      help: 'Repair a damaged table, even one that does not open',
      details: 'It first says what it has found, what it would do and what would be lost. A backup is kept.',
      whyNot: undefined,
      run: async (desk) => (await import('./repair-action.ts')).repairChosenTable(desk),
    },
  ],
};
