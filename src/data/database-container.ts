// A Visual FoxPro database container (.dbc) is itself a table, with a record for each table and field.
import { dirname, join, win32 } from 'node:path';
import { Cursor } from './cursor.ts';
import { findFile, stemOf } from './files/find-file.ts';
import type { Table } from './table.ts';

interface Entry {
  readonly id: string;
  readonly parent: string;
  readonly type: string;
  readonly name: string;
  /** Binary properties, among them a table's file name. */
  readonly properties: string;
}

/** How much of a long name is sure to survive in the header, where clashes end in a number. */
const SHARED_START = 7;

/** The header holds a Windows path, relative to the table. A copied folder often has the file beside it. */
export function findContainer(tablePath: string, statedPath: string): string | undefined {
  const folder = dirname(tablePath);
  return (
    findFile(join(folder, statedPath.replaceAll('\\', '/'))) ??
    findFile(join(folder, win32.basename(statedPath)))
  );
}

function entriesOf(container: Table): Entry[] {
  const cursor = new Cursor(container);
  const text = (name: string): string =>
    String(container.fieldNamed(name)?.reader.value(cursor) ?? '')
      .trim()
      .toUpperCase();
  const entries: Entry[] = [];
  for (let recno = 1; recno <= container.recordCount; recno++) {
    cursor.goTo(recno);
    if (cursor.isDeleted) continue;
    const type = text('OBJECTTYPE');
    const properties = type === 'TABLE' ? text('PROPERTY') : '';
    entries.push({
      id: text('OBJECTID'),
      parent: text('PARENTID'),
      type,
      name: text('OBJECTNAME'),
      properties,
    });
  }
  return entries;
}

/** The long names of a table's fields, in order, or undefined if the container does not describe this table. */
export function longNamesIn(
  container: Table,
  tablePath: string,
  headerNames: readonly string[],
): string[] | undefined {
  const entries = entriesOf(container);
  const stem = stemOf(tablePath).toUpperCase();
  const namesFile = ({ properties }: Entry): boolean =>
    properties.split('\0').some((part) => `\\${part.replace(/^[^ -\uffff]+/, '')}`.endsWith(`\\${stem}.DBF`));
  const tables = entries.filter(({ type }) => type === 'TABLE');
  const table = tables.find(namesFile) ?? tables.find(({ name }) => name === stem);
  const names = entries
    .filter(({ type, parent }) => type === 'FIELD' && parent === table?.id)
    .map(({ name }) => name);
  const agrees = (name: string, index: number): boolean =>
    name.startsWith(headerNames[index]!.toUpperCase().slice(0, SHARED_START));
  return names.length === headerNames.length && names.every(agrees) ? names : undefined;
}
