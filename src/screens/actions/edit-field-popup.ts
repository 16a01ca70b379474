// This file carries out Query, Fields. Each change is saved at once, so nothing can be lost on leaving.
import { attempt, UserError } from '../../base/user-error.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Item } from '../../widgets/list-popup.ts';
import {
  readFieldPopup,
  removeFieldPopup,
  saveFieldPopup,
  type FieldPopup,
  type PopupLine,
} from '../../workspace/files/field-popup-file.ts';
import { savedRelations } from '../../workspace/relations/saved-relations.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { relateTables } from '../choosers/relate-tables.ts';
import type { Desk } from '../desk/desk.ts';
import type { Session } from '../session/session.ts';

/** Asks for one change. It resolves to the popup as it should be, or to undefined to leave the popup alone. */
type Change = () => Promise<FieldPopup | undefined>;

const HELP = `This is the popup that the query editor shows for this table. Pick a line to describe, hide or move it. The lines at the end change the title, add any expression as a line, and add child tables.

Changes are saved at once, in a text file beside the table.`;

function askText(
  session: Session,
  title: string,
  proposed: string | undefined,
  help: string,
): Promise<string | undefined> {
  return session.askUnderMenu({ title, proposed, help, note: help }, (text) => text.trim());
}

async function changeLine(desk: Desk, popup: FieldPopup, index: number): Promise<FieldPopup | undefined> {
  const { lines } = popup;
  const line = lines[index]!;
  const put = (change: Partial<PopupLine>): FieldPopup => ({
    ...popup,
    lines: lines.with(index, { ...line, ...change }),
  });
  const moved = (to: number): FieldPopup => ({
    ...popup,
    lines: lines.toSpliced(index, 1).toSpliced(Math.max(0, to), 0, line),
  });
  const isField = desk.area.table.fieldNamed(line.expression) !== undefined;
  const items: Item<FieldPopup | 'describe'>[] = [
    { label: 'Describe', detail: 'Show words of your own in place of the sample', value: 'describe' },
    { label: line.isHidden ? 'Show' : 'Hide', value: put({ isHidden: !line.isHidden }) },
    { label: 'Top', detail: 'Move it to the top', value: moved(0) },
    { label: 'Up', detail: 'Move it up a line', value: moved(index - 1) },
    ...(isField ? [] : [{ label: 'Remove', value: { ...popup, lines: lines.toSpliced(index, 1) } }]),
  ];
  const choice = await desk.session.pickUnderMenu(line.expression, items, { help: HELP });
  if (choice !== 'describe') return choice;
  const description = await askText(
    desk.session,
    `Description of ${line.expression}`,
    line.description,
    'Leave it empty to show a sample again.',
  );
  return description === undefined ? undefined : put({ description: description || undefined });
}

function aliasOf({ alias, file }: FieldPopup['relations'][number]): string {
  return alias ?? aliasOfFile(file);
}

/** Adds the relations that an expression needs, so that its tables open with the popup. */
function withRelationsFor(desk: Desk, popup: FieldPopup, expression: string): FieldPopup {
  const row = new RowScope(desk.workspace, desk.area);
  const needed = savedRelations(row, row.linksFor(compileExpression(expression, row).areas)).filter(
    ({ spare }) => !spare,
  );

  const others = popup.relations.filter((old) => !needed.some((one) => aliasOf(one) === aliasOf(old)));
  return { ...popup, relations: [...others, ...needed] };
}

function otherChanges(desk: Desk, popup: FieldPopup): Item<Change>[] {
  const retitle: Change = async () => {
    const title = await askText(
      desk.session,
      "The popup's title",
      popup.title,
      'Leave it empty to show the alias.',
    );
    return title === undefined ? undefined : { ...popup, title: title || undefined };
  };
  const addLine: Change = async () => {
    const expression = await chooseField(menuBuilder(desk), { title: 'Line to add' });
    if (expression === undefined) return undefined;
    const others = popup.lines.filter((line) => line.expression.toUpperCase() !== expression.toUpperCase());
    return withRelationsFor(desk, { ...popup, lines: [...others, { expression }] }, expression);
  };
  const addChild: Change = async () => {
    const child = await relateTables(menuBuilder(desk));
    const field = child?.table.fields[0];
    return field && withRelationsFor(desk, popup, `${child.alias}->${field.name}`);
  };
  const reset: Change = async () => {
    const loss = 'Its title, descriptions, added lines and child tables will be gone.';
    if (await desk.session.confirm('Reset the popup?', loss))
      removeFieldPopup(desk.workspace, desk.area.table);
    return undefined;
  };
  const children = popup.relations.map((relation, index) => ({
    label: `Child ${aliasOf(relation)}`,
    detail: `by ${relation.key}`,
    value: async () => {
      const loss = `${relation.file} will no longer open with the popup.`;
      if (!(await desk.session.confirm('Remove this child table?', loss))) return undefined;
      return { ...popup, relations: popup.relations.toSpliced(index, 1) };
    },
  }));
  return [
    ...children,
    { label: 'Title...', detail: popup.title, value: retitle },
    { label: 'Add a line...', value: addLine },
    { label: 'Add a child table...', value: addChild },
    { label: 'Reset...', value: reset },
  ];
}

/** Lets the user change the current table's field popup. */
export async function editFieldPopup(desk: Desk): Promise<void> {
  const { workspace, session, area } = desk;
  for (let last: string | undefined; ;) {
    const popup = attempt(() => readFieldPopup(workspace, area.table));
    if (popup instanceof UserError)
      throw new UserError(`${popup.message} Mend that file with a text editor, or remove it.`);
    const lineItems = popup.lines.map((line, index) => ({
      label: line.expression,
      detail: [line.isHidden && '(hidden)', line.description].filter(Boolean).join(' '),
      value: () => changeLine(desk, popup, index),
    }));
    const items: Item<Change>[] = [...lineItems, ...otherChanges(desk, popup)];
    const current = items.find(({ label }) => label === last)?.value;
    const options = { help: HELP, current, enterHint: 'Change' };
    const change = await session.pickUnderMenu(`Field popup of ${area.alias}`, items, options);
    if (!change) return;
    last = items.find(({ value }) => value === change)?.label;
    const changed = await change();
    if (changed) await saveFieldPopup(workspace, area.table, changed);
  }
}
