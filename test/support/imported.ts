import { join } from 'node:path';
import { finish } from '../../src/base/job.ts';
import { planTable, shapeText } from '../../src/exchange/import/table-plan.ts';
import { writeTable } from '../../src/exchange/import/write-table.ts';
import { survey } from '../../src/exchange/reading/survey.ts';
import { openSource } from '../../src/exchange/sources/open-source.ts';
import type { ReadingChoices } from '../../src/exchange/sources/source.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { cellsOf, select } from './rows.ts';
import { scratch } from './scratch.ts';
import { open } from './shop.ts';

/** Imports the content as a new table, and gives its fields, its rows and the notes. */
export function imported(content: string | Uint8Array, choices: ReadingChoices = {}, name = 'in.csv') {
  const folder = scratch({ [name]: content });
  const all = finish(survey(finish(openSource(join(folder, name), choices, new Workspace())), 1950));
  const plan = planTable(all, {});
  finish(writeTable(all, plan, join(folder, 't.dbf')));
  const opened = open(folder, { table: 't' });
  const rows = cellsOf(select(opened));
  opened.workspace.closeAll();
  return {
    rows,
    plan,
    fields: plan.fields.map((field) => `${field.name} ${shapeText(field)}`).join(', '),
    notes: [...all.source.notes, ...plan.notes].join('\n'),
  };
}
