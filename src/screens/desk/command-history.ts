// This file has the history of the dot prompt, and writes the xBase commands that stand for what is done in the menus.
import { dirname, relative } from 'node:path';
import { trimBlanks } from '../../base/value.ts';
import { fullName, type Field } from '../../data/field.ts';
import { formatOfName } from '../../data/indexes/formats/index.ts';
import type { Table } from '../../data/table.ts';
import type { Edit } from '../../engine/changes/edit-rows.ts';
import { Snapshot } from '../../engine/changes/snapshot.ts';
import { structuralPathOf, type BuiltTag, type IndexRequest } from '../../engine/indexes/make-index.ts';
import { keysText, type Order } from '../../engine/plans/order.ts';
import type { Filter } from '../../engine/work-area.ts';
import { RULE_NAMES } from '../../query/rules.ts';
import { literalOf, textLiteral } from '../../query/syntax/print-tree.ts';
import { queryWithAnswers } from '../../workspace/queries.ts';
import { settingText, type SettingName, type Settings } from '../../workspace/settings.ts';

/** Holds the commands typed at the dot prompt, and those that stand for what was done in the menus. */
export class CommandHistory {
  readonly lines: string[] = [];
  /** These are the same commands with every repeat, since a block that is run again must do all that it did. */
  readonly withRepeats: string[] = [];

  /** Adds commands, leaving out an empty one and one that repeats the last. */
  add(...commands: readonly string[]): void {
    this.withRepeats.push(...commands.filter(Boolean));
    for (const command of commands)
      if (command !== '' && command !== this.lines.at(-1)) this.lines.push(command);
  }
}

/** Returns the SET FILTER command for a filter, with the answers to its questions filled in. */
export function filterCommand(filter: Filter | undefined, table: Table): string {
  return `SET FILTER TO ${filter ? queryWithAnswers(filter, table).condition : ''}`.trim();
}

/** Returns the SET ORDER command for an order. */
export function orderCommand({ keys, tag, isReversed }: Order): string {
  const direction = isReversed ? ' DESCENDING' : '';
  if (tag !== undefined) return `SET ORDER TO TAG ${tag}${direction}`;
  if (keys.length === 0) return isReversed ? 'SET ORDER BY RECNO() DESCENDING' : 'SET ORDER TO';
  return `SET ORDER BY ${keysText(keys, 'DESCENDING')}`;
}

/** Returns a file's name as a command gives it: relative to the folder, and in quotes if it needs them. */
export function fileWord(path: string, folder: string): string {
  const name = relative(folder, path).replace(/\.dbf$/i, '');
  return /^[\w./-]+$/.test(name) ? name : textLiteral(name);
}

/**
 * Returns the command for a change to all rows of the filter. A change with no expression, such as a find and
 * replace, gives the empty text.
 */
export function bulkCommand(edit: Edit): string {
  if (typeof edit === 'string') return `${edit.toUpperCase()} ALL`;
  const parts = edit.map(
    ({ field, expression }) => expression && `${fullName(field)} WITH ${expression.text}`,
  );
  return parts.includes(undefined) ? '' : `REPLACE ALL ${parts.join(', ')}`;
}

/** Returns the REPLACE command for a record that has just been saved. Memos are left out, being too long for a line. */
export function replaceCommand(table: Table, recno: number, fields: readonly Field[]): string {
  const { record } = Snapshot.read(table, recno);
  const parts = fields
    .filter(({ kind }) => !kind.isMemo && !kind.isBinary)
    .map((field) => {
      const value = field.reader.value(record);
      return `${fullName(field)} WITH ${literalOf(field.kind.valueType, typeof value === 'string' ? trimBlanks(value) : value)}`;
    });
  return parts.length === 0 ? '' : `REPLACE ${parts.join(', ')}`;
}

/** Returns the INDEX ON command for a tag that has just been built. */
export function indexCommand(
  { key, condition, isUnique, isDescending }: IndexRequest,
  { name, path }: BuiltTag,
  table: Table,
): string {
  const file = fileWord(path, dirname(table.path));
  const target = !formatOfName(path).isCompound
    ? `TO ${file}`
    : `TAG ${name}${path === structuralPathOf(table) ? '' : ` OF ${file}`}`;
  return [
    'INDEX ON',
    key,
    target,
    condition && `FOR ${condition}`,
    isUnique && 'UNIQUE',
    isDescending && 'DESCENDING',
  ]
    .filter(Boolean)
    .join(' ');
}

/** Returns the SET command for a setting, or the empty text if it has none. */
export function settingCommand(settings: Settings, name: SettingName): string {
  const value = settings[name];
  if (![...RULE_NAMES, 'deleted', 'headings', 'reprocess', 'path', 'collate'].includes(name)) return '';
  if (name === 'currencyside') return `SET CURRENCY ${settings.currencyside.toUpperCase()}`;
  if (typeof value === 'boolean') return `SET ${name.toUpperCase()} ${value ? 'ON' : 'OFF'}`;
  const text =
    name === 'date' || typeof value !== 'string' ? settingText(settings, name) : textLiteral(value);
  return `SET ${name.toUpperCase()} TO ${text}`;
}
