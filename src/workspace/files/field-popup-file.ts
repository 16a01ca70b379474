// This file reads and writes a table's own field popup, which is kept beside it as ALIAS.popup.
// docs/field-popups.md describes the format.
import { dirname } from 'node:path';
import { findFile, placeOfFile } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection } from '../../base/files/ini-file.ts';
import { fullName } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import type { SavedRelation } from '../../query/library/saved-query.ts';
import { RELATION_KEYS, relationIn, relationSection } from '../relations/saved-relations.ts';
import type { Workspace } from '../workspace.ts';

/** One entry of a field popup. */
export interface PopupLine {
  /** A field's name or any expression, as it reads in the table's own work area. */
  readonly expression: string;
  /** The text that is shown in place of a sample value. */
  readonly description?: string | undefined;
  readonly isHidden?: boolean | undefined;
}

/** The list of fields and expressions that the query editor offers for a table. */
export interface FieldPopup {
  readonly title?: string | undefined;
  readonly lines: readonly PopupLine[];
  /** The child tables that are opened and related whenever a query of this table is edited. */
  readonly relations: readonly SavedRelation[];
}

const KEYS = {
  popup: ['version', 'title'],
  line: ['expression', 'description', 'hidden'],
  relation: RELATION_KEYS,
};

function popupPath(workspace: Workspace, table: Table): string {
  return placeOfFile(`${aliasOfFile(table.path)}.popup`, [dirname(table.path), ...workspace.settings.path]);
}

/**
 * Reads a table's field popup. Fields that the file does not mention follow its lines, so that a new field is
 * never missed.
 */
export function readFieldPopup(workspace: Workspace, table: Table): FieldPopup {
  const path = findFile(popupPath(workspace, table));
  const [head, ...sections] =
    path && workspace.access.maySee(path) ? workspace.access.files.readIni(path, 'popup', KEYS) : [];
  const lines = sections
    .filter(({ name }) => name === 'line')
    .map((section) => ({
      expression: section.required('expression'),
      description: section.text('description'),
      isHidden: section.flag('hidden'),
    }));
  const mentioned = new Set(lines.map(({ expression }) => table.fieldNamed(expression)));
  const others = table.fields
    .filter((field) => !mentioned.has(field))
    .map((field) => ({ expression: fullName(field) }));
  return {
    title: head?.text('title'),
    lines: [...lines, ...others],
    relations: sections.filter(({ name }) => name === 'relation').map(relationIn),
  };
}

/** Saves a table's field popup, in place of any earlier one. */
export async function saveFieldPopup(
  workspace: Workspace,
  table: Table,
  { title, lines, relations }: FieldPopup,
): Promise<void> {
  workspace.access.check('saveOwnFiles', 'The popup cannot be saved');
  const sections = [
    iniSection('popup', { version: FORMAT_VERSION, title }),
    ...lines.map(({ expression, description, isHidden }) =>
      iniSection('line', { expression, description, hidden: isHidden }),
    ),
    ...relations.map(relationSection),
  ];
  await workspace.access.files.saveText(popupPath(workspace, table), () => sections.join('\n'));
}

/** Deletes a table's field popup, so that its plain list of fields is offered again. */
export function removeFieldPopup(workspace: Workspace, table: Table): void {
  workspace.access.check('saveOwnFiles', 'The popup cannot be saved');
  workspace.access.files.remove(popupPath(workspace, table));
}
