// This file runs a form file in place of the generated form, for the Record menu.
import { basename, dirname } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { isSameFile } from '../../engine/connection.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { showAreaRows } from '../../forms/area-rows.ts';
import { Form } from '../../forms/form.ts';
import type { Machine } from '../../language/machine.ts';
import { instanceIn } from '../../language/objects/classes.ts';
import type { Rowset } from '../../language/rowsets/rowset.ts';
import { runWhole } from '../../language/run.ts';
import type { Steps } from '../../language/steps.ts';
import type { Desk, FormStart } from '../desk/desk.ts';
import { askAboutUnopenedIndexes } from '../desk/unopened-index-question.ts';
import type { DeskProgram } from './desk-program.ts';

function* formIn(machine: Machine, path: string): Steps<Form> {
  const file = machine.loader.sources.read(path);
  const made = file.entry.lines
    .map(({ text }) => /\bNEW\s+(\w+)/i.exec(text)?.[1]?.toUpperCase())
    .find((name) => file.classes.has(name ?? ''));
  const name = made ?? [...file.classes.keys()].at(-1);
  const form = name === undefined ? undefined : yield* instanceIn(machine, file, name);
  if (form instanceof Form) return form;
  throw new UserError(
    `${basename(path)} has no class of FORM. Record, Layout, Write makes a file to start from.`,
  );
}

function* beginOn(rowset: Rowset, area: WorkArea, start: FormStart): Steps {
  yield* showAreaRows(rowset, area);
  if (typeof start === 'number' && !rowset.hasRow(start))
    throw new UserError(
      `Record ${grouped(start)} is not among the rows of the form's query. Record, Layout, Generated shows any record.`,
    );
  if (typeof start === 'number') return void (yield* rowset.navigate(() => start));
  const fields =
    start === 'carry' ? rowset.fields.items.filter(({ field, whyFixed }) => field && !whyFixed) : [];
  const last = fields.length > 0 ? rowset.neighbour(0, -1) : 0;
  const values = last > 0 ? rowset.peek(last, () => fields.map(({ stored }) => stored)) : [];
  if (!(yield* rowset.beginAppend())) return;
  for (const [index, value] of values.entries()) rowset.setField(fields[index]!.field!, value);
}

/** Runs a form file on a record of the current table, until its forms are closed. */
export async function showFormFile(
  desk: Desk,
  { machine, stage }: DeskProgram,
  path: string,
  start: FormStart,
): Promise<void> {
  const { area, session, workspace } = desk;

  const folder = machine.folders.current;
  function* run(): Steps {
    const form = yield* formIn(machine, path);
    const { rowset } = form;
    if (!rowset || !isSameFile(rowset.own.path, area.table.path))
      throw new UserError(
        `The rowset of ${basename(path)} is not on ${area.table.fileName}. Set this.rowset in it, or use Record, Layout, Generated.`,
      );
    yield* form.open(true);
    yield* beginOn(rowset, area, start);
    yield* machine.windows!.serve();
    area.recno = rowset.recno || area.recno;
  }
  desk.changes.checkRepaired();
  await askAboutUnopenedIndexes(session, workspace, area);
  area.recno = desk.open.recno ?? 0;
  machine.areas.adopt();
  machine.folders.current = dirname(area.table.path);
  stage.resume();
  try {
    await runWhole(machine, run(), false);
  } finally {
    machine.folders.current = folder;
    stage.hide();
    if (!session.isEnded) await desk.shown.refresh();
  }
}
