import { join } from 'node:path';
import { findFile } from '../base/files/find-file.ts';
import { fileError, UserError } from '../base/user-error.ts';
import { markOfPage } from '../data/code-pages/marks.ts';
import { appendRecords, createOwnTable } from '../data/own-tables.ts';
import { Access } from '../engine/access.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import { newQuery, readyToSave } from '../workspace/queries.ts';
import { relateByClause } from '../workspace/relations/relate.ts';
import { Workspace } from '../workspace/workspace.ts';
import { sampleDesigns } from './sample-designs.ts';
import { sampleTables } from './sample-rows.ts';

/** The relations that the demo's orders open with, as --relate takes them. */
export const DEMO_RELATIONS = ['CUSTNO INTO customer', 'REPNO INTO rep'];

/** This file is written last, and tells a finished demo from a folder of someone's real tables. */
const ABOUT_FILE = 'about-demo.txt';
const ABOUT = 'These are sample tables made by "dbfdesk demo". They hold no real data, and can be deleted.\n';

const MACRO_FILE = 'bigohio.keys';
const MACRO = `# Builds and uses a query.
# Play it with: dbfdesk run bigohio.keys orders --var least=10000
keys /ARcustomer{Enter}CUSTNO{Enter}
keys /QNBIGOHIO{Enter}Big orders to Ohio{Enter}
keys AMOUNT{Enter}is after or matches{Enter}
type \${least}
keys {Enter}And{Enter}
keys {Right}STATE{Enter}matches{Enter}OH{Enter}Done{Enter}{Ctrl+W}
expect BIGOHIO: Big orders to Ohio
screen bigohio.txt
`;

const PROGRAM_FILE = 'unpaid.prg';
const PROGRAM = `* Totals the unpaid orders of at least some amount. Run it with: dbfdesk do unpaid 10000
PARAMETERS least
m->least = IIF(EMPTY(m->least), 0, VAL(m->least))
USE orders
CALCULATE CNT(), SUM(amount) FOR .NOT. paid .AND. amount >= m->least TO howmany, owed
? LTRIM(STR(howmany)), "unpaid orders come to", LTRIM(TRANSFORM(owed, "999,999,999.99"))
`;

const QUERIES: readonly Pick<SavedQuery, 'name' | 'description' | 'condition' | 'questions'>[] = [
  {
    name: 'UNPAID',
    description: 'Shipped, but not yet paid',
    condition: '.NOT. EMPTY(SHIPPED) .AND. .NOT. PAID',
    questions: [],
  },
  {
    name: 'LATE',
    description: 'Took two weeks or more to ship',
    condition: 'SHIPPED >= ORDERED + 14',
    questions: [],
  },
  {
    name: 'OVERDRAW',
    description: "Above the customer's credit, in the West",
    condition: 'AMOUNT > customer->CREDIT .AND. rep->REGION = "West"',
    questions: [],
  },
  {
    name: 'SINCE',
    description: 'Ordered on or after a day that you give',
    condition: 'ORDERED >= m->START',
    questions: [{ name: 'START', type: 'D' }],
  },
];

async function saveQueries(folder: string): Promise<void> {
  const workspace = new Workspace();
  const orders = workspace.open(join(folder, 'orders'));
  for (const query of QUERIES) {
    workspace.relations = [];
    if (query.condition.includes('customer->'))
      for (const clause of DEMO_RELATIONS) relateByClause(workspace, orders, clause);
    await workspace
      .libraryOf(orders)
      .save(readyToSave(workspace, orders, { ...newQuery(workspace, '', ''), ...query }), () => false);
  }
  workspace.closeAll();
}

/** Makes the demo in a folder. One that is there already is left as it is, with whatever the user has saved in it. */
export async function makeDemo(folder: string): Promise<void> {
  if (findFile(join(folder, ABOUT_FILE))) return;
  const tables = sampleTables();
  const taken = [
    ...tables.map(({ name }) => `${name}.dbf`),
    'ORDERS.QDB',
    MACRO_FILE,
    PROGRAM_FILE,
    ...Object.keys(sampleDesigns()),
  ]
    .map((name) => findFile(join(folder, name)))
    .find(Boolean);
  if (taken) throw new UserError(`${taken} exists, and is not part of a finished demo. Name another folder.`);
  const { files } = new Access();
  try {
    files.makeFolder(folder);
    for (const { name, fields, rows } of tables) {
      await createOwnTable(join(folder, `${name}.dbf`), fields, markOfPage('cp1252'));
      await appendRecords(join(folder, `${name}.dbf`), rows);
    }
    await saveQueries(folder);
    files.writeText(join(folder, MACRO_FILE), MACRO);
    files.writeText(join(folder, PROGRAM_FILE), PROGRAM);
    for (const [name, text] of Object.entries(sampleDesigns())) files.writeText(join(folder, name), text);
    files.writeText(join(folder, ABOUT_FILE), ABOUT);
  } catch (error) {
    throw fileError(error, 'make the demo in', folder);
  }
}
