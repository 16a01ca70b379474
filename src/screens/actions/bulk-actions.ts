// This file changes every row on screen at once. Each change is worked out and previewed before it is made.
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { counted, excerpt, grouped } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import { assignmentOf, KEEP, type Assignment } from '../../engine/changes/assignment.ts';
import { editRows, outcomeText, type Edit, type Outcome } from '../../engine/changes/edit-rows.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import type { RowScope } from '../../engine/rows/row-scope.ts';
import { fieldExpression } from '../../query/compile.ts';
import type { Handlers } from '../../widgets/layer.ts';
import { fitted } from '../../widgets/text-width.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseValues } from '../choosers/choose-expression.ts';
import { bulkCommand } from '../desk/command-history.ts';
import { needsColumn, needsWriting, type Desk } from '../desk/desk.ts';
import { whyNotTyped } from '../entry/field-entry.ts';
import type { Menu } from '../session/action.ts';

const MOST_SHOWN = 6;
const WIDTHS = { recno: 9, value: 26 };

function previewOf({ area }: Desk, outcome: Outcome, edit: Edit): string {
  const row = (recno: string, old: string, fresh: string): string =>
    `${recno.padStart(WIDTHS.recno)} ${fitted(old, WIDTHS.value)} ${fitted(fresh, WIDTHS.value)}`.trimEnd();
  const samples = outcome.samples
    .slice(0, MOST_SHOWN)
    .map(({ recno, old, fresh }) => row(grouped(recno), old || '(blank)', fresh || '(blank)'));
  const scope = (area.filter ?? area.order.tag) ? '' : ' No query is in use, so this covers the whole table.';
  return [
    outcomeText(outcome, edit, true) + scope,
    ...(samples.length > 0 ? ['', row('Record', 'Old', 'New'), ...samples] : []),
  ].join('\n');
}

async function changeRows(
  desk: Desk,
  title: string,
  editOf: (row: RowScope) => Edit,
  isOfDeleted = false,
): Promise<void> {
  const { session, workspace, area } = desk;
  const run = (options: Parameters<typeof editRows>[3]): [Edit, ReturnType<typeof editRows>] => {
    const selection = execute(
      workspace,
      rowsOf(area, {
        filters: [area.filter],
        within: area.order.tag,
        deleted: isOfDeleted ? 'only' : undefined,
      }),
    );
    const edit = editOf(selection.row);
    return [edit, editRows(workspace, selection, edit, options)];
  };
  const [edit, trial] = run({ isTrial: true });
  const preview = await desk.changes.tryOut('Working out the change', trial);
  if (preview.changed === 0) return session.notify('No record would change.');
  if (!(await session.confirm(`${title}?`, previewOf(desk, preview, edit)))) return;
  const [, job] = run({
    expected: preview.changed,
    title: `${title.charAt(0).toLowerCase()}${title.slice(1)} (${counted(preview.changed, 'record')} of ${area.alias})`,
  });
  const outcome = await desk.changes.make('Changing the rows', job);
  desk.commands.add(bulkCommand(edit));
  session.notify(`${outcomeText({ ...outcome, matched: outcome.changed }, edit)} ${desk.changes.undoAdvice}`);
}

function chooseTarget(
  { session, open: sheet, area, changes }: Desk,
  title: string,
  fits: (field: Field) => boolean,
): Promise<Field | undefined> {
  changes.checkRepaired();
  const items = area.table.fields
    .filter((field) => !whyNotTyped(field) && fits(field))
    .map((field) => ({ label: fullName(field), detail: field.kind.title, value: field }));
  return session.pickUnderMenu(title, items, {
    help: 'The field is changed in every row that the browse window shows. You see the old and new values first.',
    current: sheet.column?.column.expression.source?.field,
  });
}

async function set(desk: Desk): Promise<void> {
  const field = await chooseTarget(desk, 'Set which field?', () => true);
  if (!field) return;
  const name = fullName(field);
  const values = await chooseValues(menuBuilder(desk), {
    title: `Set ${name} to`,
    types: [field.kind.valueType],
    left: name,
    whenEmpty: 'make it blank',
  });
  if (values) await changeRows(desk, `Set ${name}`, (row) => [assignmentOf(field, values[0] ?? '', row)]);
}

function substitution(field: Field, row: RowScope, sought: RegExp, replacement: string): Assignment {
  const { value } = fieldExpression(row.current, field);
  return {
    field,
    value() {
      const text = value() as string | null;
      // A field's padding is not part of its text. A value with no match keeps its exact bytes.
      const content = field.kind.isPlainText && text ? trimBlanks(text) : text;
      return content !== null && content.search(sought) >= 0
        ? content.replace(sought, () => replacement)
        : KEEP;
    },
  };
}

async function findAndReplace(desk: Desk): Promise<void> {
  const { session } = desk;
  const field = await chooseTarget(
    desk,
    'Find and replace in which field?',
    ({ kind }) => kind.valueType === 'C',
  );
  if (!field) return;
  let isAnyCase = false;
  const commands = (): Handlers => ({
    'value.case': { run: () => (isAnyCase = !isAnyCase), hint: isAnyCase ? 'Heed case' : 'Any case' },
  });
  const prompt = {
    help: 'Each place where the text stands is replaced, in every row that the browse window shows.',
    placement: session.underMenu(),
  };
  const note = (): string => `Any part of a value, in ${isAnyCase ? 'any' : 'just this'} letter case`;
  const sought = await session.ask(
    { ...prompt, title: `Find in ${fullName(field)}`, note, commands },
    (text) => {
      if (text === '') throw new UserError('Type some text to look for.');
      return text;
    },
  );
  if (sought === undefined) return;
  const replacement = await session.ask(
    { ...prompt, title: `Replace "${excerpt(sought, 24)}" with`, note: 'Type nothing to take it out' },
    String,
  );
  if (replacement === undefined) return;
  const pattern = new RegExp(sought.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), isAnyCase ? 'gi' : 'g');
  await changeRows(desk, `Replace "${excerpt(sought, 16)}" in ${fullName(field)}`, (row) => [
    substitution(field, row, pattern, replacement),
  ]);
}

/** The Record, Bulk menu changes all the rows of the query in use. */
export const BULK_MENU: Menu<Desk> = {
  title: 'Bulk',
  help: 'Change all the rows of the query in use',
  whyNot: (desk) =>
    needsColumn(desk) ??
    needsWriting(desk) ??
    (desk.area.isResult ? 'To change many rows of a result, use UPDATE or DELETE in Query, SQL.' : undefined),
  items: [
    {
      id: 'bulk.set',
      title: 'Set',
      help: 'Replace a field with a value or an expression, in all these rows',
      details: 'An expression can use the field itself, as in PRICE * 1.1 or UPPER(CITY).',
      run: set,
    },
    {
      id: 'bulk.find',
      title: 'Find',
      help: 'Find text in a field and replace it, in all these rows',
      run: findAndReplace,
    },
    {
      id: 'bulk.delete',
      title: 'Delete',
      help: 'Mark all these rows as deleted',
      run: (desk) => changeRows(desk, 'Delete the rows', () => 'delete'),
    },
    {
      id: 'bulk.recall',
      title: 'Recall',
      help: 'Bring back the deleted records that pass the query',
      run: (desk) => changeRows(desk, 'Recall the rows', () => 'recall', true),
    },
  ],
};
