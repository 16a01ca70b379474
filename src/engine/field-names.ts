// This file decides what a field is called in headings, where it has more than one name.
import { fullName, type Field } from '../data/field.ts';
import type { Table } from '../data/table.ts';
import { Connection } from './connection.ts';

function connectionOf({ openedBy }: Table): Connection | undefined {
  return openedBy instanceof Connection ? openedBy : undefined;
}

/** Gives the name that heads a field in output. It is the header's own, unless the setting `longnames` is on. */
export function outputName(table: Table, field: Field): string {
  return (connectionOf(table)?.settings.longnames && field.longName) || field.label;
}

/**
 * Gives the captions that a table's database has for its fields, which only the screens show. There are none while
 * the setting `longnames` is on. A caption that starts with = is a formula for the application's forms, and is left out.
 */
export function captionsOf(table: Table): Map<Field, string> {
  const connection = connectionOf(table);
  const entry = connection?.settings.longnames ? undefined : connection?.databases.memberOf(table)?.entry;
  const byName = new Map(entry?.fields.map(({ name, caption }) => [name.toUpperCase(), caption]));
  return new Map(
    table.fields.flatMap((field) => {
      // Captions are written for labels, so they may end in a colon, and \< marks a hot key.
      const caption = byName.get(fullName(field).toUpperCase())?.replace(/\\<|\s*:$/g, '');
      return caption && !caption.startsWith('=') ? [[field, caption] as const] : [];
    }),
  );
}
