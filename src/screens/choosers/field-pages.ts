// This file makes the lines of the field popups: each field's name and type, with a sample from the current record.
import { attempt, UserError } from '../../base/user-error.ts';
import { TYPE_NAMES, type ValueType } from '../../base/value.ts';
import { ResultTable } from '../../data/result-table.ts';
import { firstOnlyAlias } from '../../engine/relations/many-children.ts';
import { columnOf } from '../../engine/rows/columns.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { qualified } from '../../query/find-name.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import type { Item, Page } from '../../widgets/list-popup.ts';
import { clipped } from '../../widgets/text-width.ts';
import { readFieldPopup, type PopupLine } from '../../workspace/files/field-popup-file.ts';
import { Workspace } from '../../workspace/workspace.ts';
import type { Desk } from '../desk/desk.ts';
import { shownText } from '../sheet/sheet-column.ts';

/** Is a field or an expression that the field popup offers. */
export interface FieldChoice {
  /** This is the expression as it is written from the current work area. */
  readonly text: string;
  readonly type: ValueType | undefined;
  /** This is the field's area, if that has to be related before the field can be used. */
  readonly unrelated?: WorkArea | undefined;
  /** For a field of a linked table, this relates the table and gives the expression. */
  readonly relate?: (() => Promise<string>) | undefined;
}

/** Holds the lines of the field popup for one work area. */
export interface FieldPage extends Page<FieldChoice> {
  /** This is set if the table is open or linked, but not related. */
  readonly unrelatedPath?: string | undefined;
  /** True if the table can have many records for one row. */
  readonly isMany: boolean;
  /** True if the table has many records for one row, or is reached through one that has. */
  readonly isUnderMany: boolean;
  /** This relates the table if it is only linked, and gives its alias. */
  readonly aliasOnceRelated: () => Promise<string>;
}

const SAMPLE_WIDTH = 30;

function sizeOf({ source }: Expression): string {
  if (!source || source.field.kind.isMemo || source.area.table instanceof ResultTable) return '';
  const { length, decimals } = source.field;
  return decimals > 0 ? `${length}.${decimals}` : String(length);
}

function itemOf(
  { expression: label, description }: PopupLine,
  row: Scope,
  access: AreaAccess,
  root: Scope,
): Item<FieldChoice> {
  const expression = attempt(() => compileExpression(label, { ...row, current: access }));
  if (expression instanceof UserError) {
    return { label, detail: `! ${reasonOf(expression)}`, value: { text: label, type: undefined } };
  }
  const field = expression.source?.field;
  const sample = shownText(columnOf(expression), row.rules);
  const what = field
    ? access.table instanceof ResultTable
      ? `A column of ${access.alias} that holds ${TYPE_NAMES[expression.type]}`
      : `A field of ${access.alias}, of type ${field.kind.title}`
    : `An expression that gives ${TYPE_NAMES[expression.type]}`;
  return {
    label,
    aliases: field && [field.name],
    detail: `${field?.type ?? expression.type} ${sizeOf(expression).padStart(4)}  ${description ?? clipped(sample, SAMPLE_WIDTH)}`,
    help: `${description ? `${description}. ` : ''}${what}. In the current record it is ${sample === '' ? 'blank' : clipped(sample, 200)}.`,
    value: { text: qualified(root, access, label), type: expression.type },
  };
}

/** Returns the lines for one table. `row` has it on the record for the samples, and `root` is where they are used. */
export function fieldItems(
  workspace: Workspace,
  row: Scope,
  access: AreaAccess,
  root: Scope,
): Item<FieldChoice>[] {
  const { lines } = readFieldPopup(workspace, access.table);
  return lines.filter(({ isHidden }) => !isHidden).map((line) => itemOf(line, row, access, root));
}

/**
 * Returns a page for the current area, for each related one and for each other open one, except those that the
 * settings exclude. `many` are the aliases of the tables that can have many records for one row.
 */
export function fieldPages(desk: Desk, many: readonly string[]): FieldPage[] {
  const { workspace, area: current } = desk;
  const root = new RowScope(workspace, current);
  root.cursor.goTo(desk.open.recno ?? 1);
  const excluded = workspace.settings.exclude.map((alias) => alias.toUpperCase());
  const related = root.reachable.map(({ alias }) => workspace.areaNamed(alias)!);
  const areas = [...new Set([...related, ...workspace.areas])].filter(
    (area) => area === current || !excluded.includes(area.alias),
  );
  return areas.map((area) => {
    const row = related.includes(area) ? root : new RowScope(workspace, area);
    if (row !== root) row.cursor.goTo(area.recno || 1);
    const access = row.reachable.find(({ alias }) => alias === area.alias)!;
    const { title = area.alias } = readFieldPopup(workspace, area.table);
    const first = firstOnlyAlias([access], many);
    const note =
      first &&
      `A row can have many records in ${first}. For any of them, or their count or total, see the list "A row's records" further right.`;
    const items = fieldItems(workspace, row.with(), access, root).map((item) => ({ ...item, note }));
    const unrelated = items.map((item) => ({
      ...item,
      value: { ...item.value, unrelated: item.value.type && area },
    }));
    return {
      ...(row === root
        ? { title, items }
        : { title: `${title}, not related yet`, items: unrelated, unrelatedPath: area.table.path }),
      isMany: many.includes(area.alias),
      isUnderMany: first !== undefined,
      aliasOnceRelated: () => Promise.resolve(area.alias),
    };
  });
}
