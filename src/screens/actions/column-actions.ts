import { fullName, type Field } from '../../data/field.ts';
import type { ViewColumn } from '../../engine/work-area.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { needsColumn, needsTable, type Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';

const WIDTH = { least: 1, most: 250 };

async function showColumns(
  desk: Desk,
  columns: readonly ViewColumn[],
  current = desk.open.grid.column,
): Promise<void> {
  await desk.shown.showLayout({ columns });
  desk.open.grid.column = Math.min(current, columns.length - 1);
}

/** Lets the user show and hide columns. The window behind the list follows at once. */
async function choose(desk: Desk): Promise<void> {
  const { table } = desk.area;
  const names = [
    ...new Set([
      ...table.fields.map(({ name }) => name),
      ...desk.open.viewColumns.map(({ expression }) => table.fieldNamed(expression)?.name ?? expression),
    ]),
  ];
  const help =
    'Enter shows or hides a column. "Only the first" hides all the others, to start a short list. Esc ends.';
  for (let last: string | undefined; ;) {
    const shown = desk.open.viewColumns;
    const placeOf = (name: string): number =>
      shown.findIndex(({ expression }) => (table.fieldNamed(expression)?.name ?? expression) === name);
    const items: Item<string>[] = [
      ...names.map((name) => ({ label: name, detail: placeOf(name) < 0 ? '[ ]' : '[x]', value: name })),
      { label: 'Only the first', value: '' },
    ];
    last = await desk.session.pickUnderMenu('Columns to show', items, {
      help,
      current: last,
      enterHint: 'Show or hide',
    });
    if (last === undefined) return;
    const columns =
      last === ''
        ? shown.slice(0, 1)
        : placeOf(last) < 0
          ? [...shown, { expression: last }]
          : shown.toSpliced(placeOf(last), 1);
    if (columns.length > 0) await showColumns(desk, columns);
    else desk.session.notify('One column has to stay.');
  }
}

/**
 * Lets the user show and hide the fields of linked tables. They go in after the column under the cursor, where they
 * are in sight at once.
 */
async function chooseLinked(desk: Desk): Promise<void> {
  const help =
    'Enter shows or hides a field as a column, and Esc ends. Left and Right lead to the other linked tables.';
  for (let last: string | undefined; ;) {
    const { viewColumns, columns, grid, row } = desk.open;
    const changes = new Map<string, () => Promise<void>>();
    const pages = row.links.map((link) => {
      const alias = link.alias.toLowerCase();
      const placeOf = (field: Field): number =>
        columns.findIndex(
          ({
            column: {
              expression: { source },
            },
          }) => source?.area === link && source.field === field,
        );
      const itemOf = (label: string, fields: readonly Field[]): Item<string> => {
        const hidden = fields.filter((field) => placeOf(field) < 0);
        const added = hidden.map((field) => ({ expression: `${alias}->${fullName(field)}` }));
        const kept = viewColumns.filter((_, place) => !fields.some((field) => placeOf(field) === place));
        const value = `${alias} ${label}`;
        changes.set(value, async () => {
          if (added.length > 0)
            await showColumns(
              desk,
              viewColumns.toSpliced(grid.column + 1, 0, ...added),
              grid.column + added.length,
            );
          else if (kept.length > 0) await showColumns(desk, kept);
          else desk.session.notify('One column has to stay.');
        });
        return { label, detail: added.length > 0 ? '[ ]' : '[x]', value };
      };
      const { fields } = link.table;
      return {
        title: `Fields of ${link.alias} to show`,
        items: [...fields.map((field) => itemOf(fullName(field), [field])), itemOf('All of them', fields)],
      };
    });
    const placement = desk.session.underMenu();
    last = await desk.session.pick({ pages, help, placement, current: last, enterHint: 'Show or hide' });
    if (last === undefined) return;
    await changes.get(last)!();
  }
}

async function add(desk: Desk): Promise<void> {
  const expression = await chooseField(menuBuilder(desk), { title: 'Column to add' });
  if (expression === undefined) return;
  const place = Math.min(desk.open.grid.column + 1, desk.open.columns.length);
  await showColumns(desk, desk.open.viewColumns.toSpliced(place, 0, { expression }), place);
}

/** Lets Left and Right change the columns on screen. Esc puts them back. */
async function adjust(
  desk: Desk,
  title: string,
  hints: readonly [string, string],
  change: (step: number) => Promise<void>,
): Promise<void> {
  const { session, area } = desk;
  const [before, current] = [area.layout, desk.open.grid.column];
  const handlers = {
    'move.left': { run: () => session.start(() => change(-1)), hint: hints[0] },
    'move.right': { run: () => session.start(() => change(1)), hint: hints[1] },
  };
  const text = 'Left and Right change it, Enter keeps the change, and Esc takes it back.';
  if (await session.holdMode({ title, text, handlers })) return;
  await desk.shown.showLayout({ columns: before.columns });
  desk.open.grid.column = current;
}

function move(desk: Desk): Promise<void> {
  return adjust(desk, 'Moving the column', ['Move left', 'Move right'], async (step) => {
    const { viewColumns, grid } = desk.open;
    const [own, other] = [viewColumns[grid.column]!, viewColumns[grid.column + step]];
    if (other)
      await showColumns(
        desk,
        viewColumns.with(grid.column, other).with(grid.column + step, own),
        grid.column + step,
      );
  });
}

function resize(desk: Desk): Promise<void> {
  return adjust(desk, 'Setting the width', ['Narrower', 'Wider'], (step) => {
    const { viewColumns, grid, column } = desk.open;
    const width = Math.max(WIDTH.least, Math.min(column!.width + step, WIDTH.most));
    return showColumns(desk, viewColumns.with(grid.column, { ...viewColumns[grid.column]!, width }));
  });
}

async function freeze(desk: Desk): Promise<void> {
  const wanted = desk.open.grid.column + 1;
  const frozen = desk.area.layout.frozen === wanted ? 0 : wanted;
  await desk.shown.showLayout({ frozen });
  desk.session.notify(
    frozen > 0 ? `The columns up to ${desk.open.column!.title} stay in sight.` : 'No column is frozen now.',
  );
}

/** The View, Columns menu arranges the columns of the browse window. */
export const COLUMNS_MENU: Menu<Desk> = {
  title: 'Columns',
  help: 'Choose, add, move, resize and freeze columns',
  whyNot: needsColumn,
  items: [
    { id: 'columns.choose', title: 'Choose', help: 'Choose which columns show', run: choose },
    {
      id: 'columns.add',
      title: 'Add',
      help: 'Add a field of a linked table, or a calculated column',
      whyNot: needsTable,
      run: add,
    },
    {
      id: 'columns.hide',
      title: 'Hide',
      help: 'Hide this column',
      whyNot: (desk) =>
        needsColumn(desk) ?? (desk.open.columns.length > 1 ? undefined : 'One column has to stay.'),
      run: (desk) => showColumns(desk, desk.open.viewColumns.toSpliced(desk.open.grid.column, 1)),
    },
    { id: 'columns.move', title: 'Move', help: 'Move this column left or right', run: move },
    { id: 'columns.width', title: 'Width', help: 'Make this column narrower or wider', run: resize },
    {
      id: 'columns.freeze',
      title: 'Freeze',
      help: 'Keep the columns up to this one in sight, or free them again',
      run: freeze,
    },
    {
      id: 'columns.reset',
      title: 'Reset',
      help: "Go back to the table's own columns",
      whyNot: needsTable,
      run: (desk) => desk.shown.showLayout({ columns: undefined, frozen: 0 }),
    },
    {
      id: 'columns.linked',
      title: 'Linked',
      help: 'Add the fields of a linked table as columns',
      words: 'lookup vlookup related',
      whyNot: (desk) =>
        needsColumn(desk) ??
        (desk.open.row.links.length > 0 ? undefined : 'No table is linked yet. Areas, Link offers some.'),
      run: chooseLinked,
    },
  ],
};
