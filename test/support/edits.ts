import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../../src/base/job.ts';
import { assignmentOf, splitAssignment, targetField } from '../../src/engine/changes/assignment.ts';
import { appendRow, editRows, type EditOptions } from '../../src/engine/changes/edit-rows.ts';
import { rowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { typedFilter } from '../../src/workspace/queries.ts';
import { cellsOf, select } from './rows.ts';
import type { open } from './shop.ts';

type Opened = ReturnType<typeof open>;

function assignments(sets: string[], row: RowScope) {
  return sets
    .map(splitAssignment)
    .map(({ name, expression }) => assignmentOf(targetField(name, row), expression, row));
}

/** `edit` is delete, recall, or a list such as ['QTY=1']. */
export function editJob(
  { workspace, area }: Opened,
  edit: 'delete' | 'recall' | string[],
  condition = '.T.',
  options: EditOptions = { title: 'edit' },
) {
  const selection = execute(
    workspace,
    rowsOf(area, {
      filters: [typedFilter(workspace, condition)],
      deleted: edit === 'recall' ? 'only' : undefined,
    }),
  );
  return editRows(
    workspace,
    selection,
    typeof edit === 'string' ? edit : assignments(edit, selection.row),
    options,
  );
}

export const edit = (...args: Parameters<typeof editJob>) => finish(editJob(...args));

export function append({ workspace, area }: Opened, ...sets: string[]) {
  const row = new RowScope(workspace, area);
  return finish(appendRow(workspace, row, assignments(sets, row), { title: 'append' })).recno;
}

/** Each row as its cells joined by |. */
export function lines(opened: Opened, ...expressions: string[]) {
  return cellsOf(select(opened), expressions.length > 0 ? expressions : undefined).map((row) =>
    row.join('|'),
  );
}

/** Every file in the folder. The date in a table's header is left out. */
export function filesIn(folder: string, wanted = /./) {
  return Object.fromEntries(
    readdirSync(folder)
      .filter((name) => wanted.test(name))
      .map((name) => {
        const bytes = readFileSync(join(folder, name));
        return [name, (/\.dbf$/i.test(name) ? bytes.fill(0, 1, 4) : bytes).toString('base64')];
      }),
  );
}

export function recordsOf(path: string) {
  const bytes = readFileSync(path);
  const [count, first, length] = [bytes.readUInt32LE(4), bytes.readUInt16LE(8), bytes.readUInt16LE(10)];
  return Array.from({ length: count }, (_, index) =>
    bytes.toString('latin1', first + index * length, first + (index + 1) * length),
  );
}
