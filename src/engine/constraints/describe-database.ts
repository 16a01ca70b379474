import { basename } from 'node:path';
import type { IniSection } from '../../base/files/ini-file.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../connection.ts';
import type { ForeignKey } from './constraints-file.ts';
import { databaseConstraints } from './table-constraints.ts';

function sentencesOf(section: IniSection): string[] {
  const [name, valid, standard, mask, key] = ['name', 'valid', 'default', 'mask', 'key'].map((one) =>
    section.text(one),
  );
  return [
    key && `${key} must be unique.`,
    valid && `${name ?? 'Each record'} must meet ${valid}`,
    standard && `${name} starts as ${standard}`,
    mask && `${name} is typed as ${mask}`,
  ].filter((sentence) => sentence !== undefined);
}

function relationText({ childPath, key, parentPath, on, onInsert, onChange, onDelete }: ForeignKey): string {
  return `${key} of ${basename(childPath)} refers to ${on} of ${basename(parentPath)}.\n  insert: ${onInsert}, update: ${onChange}, delete: ${onDelete}`;
}

/** Says in words what a table's database asks of it, and what of that cannot be run. */
export function describeDatabaseRules(connection: Connection, table: Table): string {
  const { sections, parents, children, omissions } = databaseConstraints(connection, table);
  const triggers = Object.entries(connection.databases.memberOf(table)?.entry.triggers ?? {});
  const paragraphs = [
    sections.flatMap(sentencesOf),
    [...new Set([...parents, ...children])].map(relationText),
    triggers.flatMap(([kind, trigger]) => (trigger ? `The ${kind} trigger is ${trigger}` : [])),
    omissions.map(({ text }) => text),
  ].filter((paragraph) => paragraph.length > 0);
  return (
    paragraphs.map((paragraph) => paragraph.join('\n')).join('\n\n') || 'It has no rules for this table.'
  );
}
